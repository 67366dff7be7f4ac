/** Names for what the interpreter itself uses. The tools agree on none, so each source defines its own. */

const NAMES = {
  v: `room previous_room ego_edge score edge_object object_edge ego_direction max_score free_memory
    unknown_word cycle_delay seconds minutes hours days double_click_delay ego_view error_code
    error_detail key_pressed computer_type window_timeout sound_type sound_attenuation input_length
    selected_item monitor_type`,
  f: `ego_on_water ego_hidden input_entered ego_on_signal input_matched room_is_new game_restarted
    script_blocked double_click_on sound_on trace_allowed - game_restored item_select_on menu_on
    window_stays restart_unasked`,
  o: 'ego',
  s: 'prompt',
}

/** By the plain operand, such as `v0`, in the order in which they are defined. */
export const RESERVED: ReadonlyMap<string, string> = new Map(
  Object.entries(NAMES).flatMap(([kind, names]) =>
    names
      .split(/\s+/)
      .flatMap((name, number) => (name === '-' ? [] : [[kind + number, name] as const])),
  ),
)
