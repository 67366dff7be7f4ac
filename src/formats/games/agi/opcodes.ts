/**
 * Each operand is one byte, and its letter tells what it names: a variable, flag, screen object,
 * inventory item, message, string, controller or parsed word, or else a number, which is signed for d.
 */
export interface Opcode {
  name: string
  operands: string
}

function table(text: string): Opcode[] {
  return text
    .trim()
    .split(/\s+/)
    .map(item => {
      const [name = '', operands = ''] = item.split(':')
      return { name, operands }
    })
}

export const SAID = 0x0e

export const TESTS = table(`
  false equaln:vn equalv:vv lessn:vn lessv:vv greatern:vn greaterv:vv isset:f
  issetv:v has:i obj.in.room:iv posn:onnnn controller:c have.key said compare.strings:ss
  obj.in.box:onnnn center.posn:onnnn right.posn:onnnn in.motion.using.mouse`)

const ACTIONS = table(`
  return increment:v decrement:v assignn:vn assignv:vv addn:vn addv:vv subn:vn
  subv:vv lindirectv:vv rindirect:vv lindirectn:vn set:f reset:f toggle:f set.v:v
  reset.v:v toggle.v:v new.room:n new.room.v:v load.logics:n load.logics.v:v call:n call.v:v
  load.pic:v draw.pic:v show.pic discard.pic:v overlay.pic:v show.pri.screen load.view:n load.view.v:v
  discard.view:n animate.obj:o unanimate.all draw:o erase:o position:onn position.v:ovv get.posn:ovv
  reposition:ovv set.view:on set.view.v:ov set.loop:on set.loop.v:ov fix.loop:o release.loop:o set.cel:on
  set.cel.v:ov last.cel:ov current.cel:ov current.loop:ov current.view:ov number.of.loops:ov set.priority:on set.priority.v:ov
  release.priority:o get.priority:ov stop.update:o start.update:o force.update:o ignore.horizon:o observe.horizon:o set.horizon:n
  object.on.water:o object.on.land:o object.on.anything:o ignore.objs:o observe.objs:o distance:oov stop.cycling:o start.cycling:o
  normal.cycle:o end.of.loop:of reverse.cycle:o reverse.loop:of cycle.time:ov stop.motion:o start.motion:o step.size:ov
  step.time:ov move.obj:onnnf move.obj.v:ovvvf follow.ego:onf wander:o normal.motion:o set.dir:ov get.dir:ov
  ignore.blocks:o observe.blocks:o block:nnnn unblock get:i get.v:v drop:i put:iv
  put.v:vv get.room.v:vv load.sound:n sound:nf stop.sound print:m print.v:v display:nnm
  display.v:vvv clear.lines:nnn text.screen graphics set.cursor.char:m set.text.attribute:nn shake.screen:n configure.screen:nnn
  status.line.on status.line.off set.string:sm get.string:smnnn word.to.string:sw parse:s get.num:mv prevent.input
  accept.input set.key:nnc add.to.pic:nnnnnnn add.to.pic.v:vvvvvvv status save.game restore.game init.disk
  restart.game show.obj:n random:nnv program.control player.control obj.status.v:v quit:n show.mem
  pause echo.line cancel.line init.joy toggle.monitor version script.size:n set.game.id:m
  log:m set.scan.start reset.scan.start reposition.to:onn reposition.to.v:ovv trace.on trace.info:nnn print.at:mnnn
  print.at.v:vnnn discard.view.v:v clear.text.rect:nnnnn set.upper.left:nn set.menu:m set.menu.item:mc submit.menu enable.item:c
  disable.item:c menu.input show.obj.v:v open.dialogue close.dialogue mul.n:vn mul.v:vv div.n:vn
  div.v:vv close.window set.simple:s push.script pop.script hold.key set.pri.base:n discard.sound:n
  hide.mouse allow.menu:n show.mouse fence.mouse:nnnn mouse.posn:vv release.key adj.ego.move.to.x.y`)

function variant(operands: Record<string, string>): Opcode[] {
  return ACTIONS.map(action => ({ ...action, operands: operands[action.name] ?? action.operands }))
}

/** The usual table, then those of 2.089, of the Amiga, of 3.002.086 and of the Apple IIgs. */
export const ACTION_TABLES = [
  ACTIONS,
  variant({ quit: '' }),
  variant({ 'adj.ego.move.to.x.y': 'dd' }),
  variant({ 'hide.mouse': 'n' }),
  variant({ 'hide.mouse': 'n', 'hold.key': 'n' }),
  variant({ 'hide.mouse': 'n', 'show.mouse': 'n' }),
]
