/**
 * The commands of both games, as byte, name and operands. The names are ours. An operand is its
 * width and then what it means: b is a byte, w a signed word, u an unsigned one, s a string, and
 * v a constant or a variable.
 */

const SHARED = `
  01 setField b:object b:field w; 02 getField b:object b:field b:local
  03 addToField b:object b:field w; 04 subtractFromField b:object b:field w
  05 multiplyField b:object b:field w; 06 divideField b:object b:field w
  07 compareField b:object b:field w; 08 placeObject b:object w:x w:y w:depth w:frame
  09 touchesZone b:object w:dx w:dy w:width w:zone
  0A setLocal b:local v; 0B addToLocal b:local v; 0C subtractFromLocal b:local v
  0D multiplyLocal b:local v; 0E divideLocal b:local v; 0F compareLocal b:local v
  10 setFieldFromLocal b:object b:field b:local
  14 showSprite b:object; 15 hideSprite b:object; 16 stampSprite b:object
  17 addOverlay1 b:object; 18 removeOverlay1 b:object
  19 showSilhouette b:object; 1A hideSilhouette b:object; 1B stampSilhouette b:object; 1C forgetStamps
  1E label b:label; 1F goto b:label; 20 gotoIfGreater b:label; 21 gotoIfGreaterOrEqual b:label
  22 gotoIfLess b:label; 23 gotoIfLessOrEqual b:label; 24 gotoIfEqual b:label
  25 gotoIfNotEqual b:label; 26 removeLabel b:label; 27 loop b:local b:label
  32 startScript b; 33 stopScript b
  3C load s; 3D loadBackground s; 3E loadCollisions s; 40 switchPart s; 41 closePart
  42 queueFile b:kind s; 43 loadQueued; 46 fadeIn; 47 fadeOut
  48 shiftColours b:first b:last w:red w:green w:blue; 4A setMessageBackground b:colour
  4B cycleColours b:first b:last b:mode; 50 yield; 51 end
  52 showMessage b:message w:x w:y w:width w:colour; 53 setGlobal b:global v; 54 compareGlobal b:global v
  5A name s; 5B freeSlots b:first b:count; 5C hideAll; 64 setScreen w w w w; 65 showBackground
  66 resetZones; 67 setZone b:colour w:zone; 68 getZone b:colour b:local; 69 setCommandLineY b
  6A allowInput; 6B forbidInput; 6C changeDisk b; 6E loadMusic s; 6F playMusic; 70 fadeMusic; 71 stopMusic
  72 unknown72 b w; 73 unknown73 w b w; 74 unknown74 w b w
  78 play b b:channel u b w u; 79 playOnChannel b b:channel u b w u
  7A lockSystemMenu b; 7B showMask b:object; 7C hideMask b:object`

const STEALTH_ONLY = `
  80 startWalk b:object b:frames b:steps b:target w:x w:y w:delay; 81 stopWalk b:object b:key
  82 stopAllWalks; 83 changeWalk b:object b:target w:x w:y b:delay; 84 hasArrived b:object b:key
  85 skipIfGreater b:label; 86 skipIfGreaterOrEqual b:label; 87 skipIfLess b:label
  88 skipIfLessOrEqual b:label; 89 skipIfEqual b:label; 8A skipIfNotEqual b:label
  8C startRelation b; 8D stopRelation b
  8E objectsOverlap w:object w:width w:height w:depth w:object w:width w:height w:depth
  8F addBackground b s; 90 removeBackground b; 91 loadAtSlot b s; 92 useBackground b
  96 changeDisk b; 9B wasZoneTouched b:zone; 9C unused9C w w w w w w w w; 9D unused9D w w w w
  9E setScrollBackground b; 9F scroll v; A0 unusedA0 w w
  A1 showThroughMask w:object w:background; A2 hideThroughMask w:object w:background
  A3 addOverlay21 w:object w; A4 removeOverlay21 w:object w
  A5 showLine b:object; A6 hideLine b:object; AA changeDisk b`

export interface Command {
  name: string
  operands: { width: string; meaning?: string }[]
  isStealthOnly: boolean
}

function parse(table: string, isStealthOnly: boolean): [number, Command][] {
  return table
    .trim()
    .split(/\s*[;\n]\s*/)
    .map(row => {
      const [byte = '', name = '', ...words] = row.split(' ')
      const operands = words.map(word => ({ width: word[0]!, meaning: word.split(':')[1] }))
      return [parseInt(byte, 16), { name, operands, isStealthOnly }]
    })
}

export const COMMANDS: ReadonlyMap<number, Command> = new Map([
  ...parse(SHARED, false),
  ...parse(STEALTH_ONLY, true),
])

/** The bytes of the commands whose meaning matters here. */
export const Op = {
  label: 0x1e,
  load: 0x3c,
  loadBackground: 0x3d,
  loadCollisions: 0x3e,
  switchPart: 0x40,
  end: 0x51,
  showMessage: 0x52,
  name: 0x5a,
  freeSlots: 0x5b,
  loadMusic: 0x6e,
  play: 0x78,
  playOnChannel: 0x79,
  addBackground: 0x8f,
  loadAtSlot: 0x91,
} as const
