// The two-byte instructions. The low two bits pick a quadrant, and the top three (funct3) a column:
//
//   quadrant  0         1            2     3             4            5      6     7
//   memory    addi4spn  fld          lw    flw | ld      (reserved)   fsd    sw    fsw | sd
//   constant  addi      jal | addiw  li    lui           arithmetic   j      beqz  bnez
//   stack     slli      fldsp        lwsp  flwsp | ldsp  jr, mv, add  fsdsp  swsp  fswsp | sdsp
//
// RV32 has what is left of a bar, and RV64 what is right of it.
// Reference: The RISC-V Instruction Set Manual, volume I, "C Extension".
import type { Operation } from "./effects.js";
import { bits, gap, gather, type Scatter } from "./encoding.js";
import { floatRegister, RA, S0, SP, VECTOR_LEVEL, ZERO } from "./registers.js";
import type { Variant } from "./variant.js";

const QUADRANT = { memory: 0, constant: 1, stack: 2 };
const CONSTANT_COLUMN = { addi: 0, jalOrAddiw: 1, li: 2, lui: 3, arithmetic: 4, j: 5 };
/** In the other two quadrants, the low two bits of the column say what is loaded or stored. */
const TRANSFERRED = { nothing: 0, double: 1, word: 2, singleOrLong: 3 };
/** Bits 11 and 10 of the arithmetic that takes a second register, and no constant. */
const TWO_REGISTERS = 3;

const CONSTANT = {
  jump: { high: 12, places: [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5] },
  branch: { high: 12, places: [8, 4, 3, ...gap(3), 7, 6, 2, 1, 5] },
  immediate: { high: 12, places: [5, ...gap(5), 4, 3, 2, 1, 0] },
  stackStep: { high: 12, places: [9, ...gap(5), 4, 6, 8, 7, 5] },
} satisfies Record<string, Scatter>;

interface Fields {
  quadrant: number;
  column: number;
  /** The two registers, where they have five bits each. */
  first: number;
  second: number;
  /** The same where they have three, which name x8 to x15. */
  shortFirst: number;
  shortSecond: number;
}

export function decodeCompressed(half: number, { wordSize }: Variant): Operation | undefined {
  const fields: Fields = {
    quadrant: bits(half, 1, 0),
    column: bits(half, 15, 13),
    first: bits(half, 11, 7),
    second: bits(half, 6, 2),
    shortFirst: S0 + bits(half, 9, 7),
    shortSecond: S0 + bits(half, 4, 2),
  };
  const isRv32 = wordSize === 4;
  if (fields.quadrant === QUADRANT.constant) return decodeWithConstant(half, fields, isRv32);
  if (bits(fields.column, 1, 0) !== TRANSFERRED.nothing) return decodeTransfer(fields, isRv32);
  if (fields.quadrant === QUADRANT.stack) return decodeWithRegisters(half, fields);
  // All zeros would be an addi4spn, but are defined to be illegal.
  const isAddi4spn = fields.column === 0 && half !== 0;
  return isAddi4spn ? { kind: "add", to: fields.shortSecond, base: SP } : undefined;
}

function decodeWithConstant(half: number, fields: Fields, isRv32: boolean): Operation {
  const { column, first, shortFirst, shortSecond } = fields;
  if (column === CONSTANT_COLUMN.jalOrAddiw && isRv32)
    return { kind: "jump", to: RA, distance: gather(half, CONSTANT.jump) };
  // A lui of sp is addi16sp.
  if (column === CONSTANT_COLUMN.lui && first === SP)
    return { kind: "add", to: SP, base: SP, immediate: gather(half, CONSTANT.stackStep) };

  switch (column) {
    case CONSTANT_COLUMN.addi:
    case CONSTANT_COLUMN.jalOrAddiw:
      return { kind: "add", to: first, base: first, immediate: gather(half, CONSTANT.immediate) };
    case CONSTANT_COLUMN.li:
    case CONSTANT_COLUMN.lui:
      return { kind: "compute", to: first };
    case CONSTANT_COLUMN.arithmetic: {
      const other = bits(half, 11, 10) === TWO_REGISTERS ? shortSecond : ZERO;
      return { kind: "compute", to: shortFirst, base: shortFirst, other };
    }
    case CONSTANT_COLUMN.j:
      return { kind: "jump", distance: gather(half, CONSTANT.jump) };
    default:
      return { kind: "branch", base: shortFirst, distance: gather(half, CONSTANT.branch) };
  }
}

function decodeTransfer(fields: Fields, isRv32: boolean): Operation {
  const isOnStack = fields.quadrant === QUADRANT.stack;
  const isStore = bits(fields.column, 2, 2) === 1;
  const level = transferLevel(bits(fields.column, 1, 0), isRv32);
  const base = isOnStack ? SP : fields.shortFirst;

  if (isStore) {
    const source = isOnStack ? fields.second : fields.shortSecond;
    if (level === 0) return { kind: "store", base, other: source };
    return { kind: "store", base, floats: { reads: floatRegister(source), writes: 0, level } };
  }
  const to = isOnStack ? fields.first : fields.shortSecond;
  if (level === 0) return { kind: "load", base, to };
  return { kind: "load", base, floats: { reads: 0, writes: floatRegister(to), level } };
}

/** Zero for a general register. */
function transferLevel(transferred: number, isRv32: boolean): number {
  if (transferred === TRANSFERRED.double) return VECTOR_LEVEL.double;
  return transferred === TRANSFERRED.singleOrLong && isRv32 ? VECTOR_LEVEL.single : 0;
}

/** slli, and the five that share a column: mv and jr, and with bit 12 set add, jalr and ebreak. */
function decodeWithRegisters(half: number, { column, first, second }: Fields): Operation {
  const isShift = column === 0;
  const hasBit12 = bits(half, 12, 12) === 1;
  if (isShift) return { kind: "compute", to: first, base: first };
  if (second !== ZERO && hasBit12) return { kind: "compute", to: first, base: first, other: second };
  if (second !== ZERO) return { kind: "add", to: first, base: second, immediate: 0 };
  if (first !== ZERO) return { kind: "jump", to: hasBit12 ? RA : ZERO, base: first };
  return { kind: "compute" };
}
