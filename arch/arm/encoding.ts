// The bit fields of branches and of relocated instructions.
// Reference: Arm Architecture Reference Manual (Armv7-A/R), A8.8, and AAELF32, "Relocation".
import { ByteReader, integerBytes, signExtend } from "../../src/support/bytes.js";

export const R_ARM = {
  NONE: 0,
  PC24: 1,
  ABS32: 2,
  REL32: 3,
  THM_CALL: 10,
  GOTOFF32: 24,
  GOT_BREL: 26,
  PLT32: 27,
  CALL: 28,
  JUMP24: 29,
  THM_JUMP24: 30,
  TARGET1: 38,
  PREL31: 42,
  MOVW_ABS_NC: 43,
  MOVT_ABS: 44,
  MOVW_PREL_NC: 45,
  MOVT_PREL: 46,
  THM_MOVW_ABS_NC: 47,
  THM_MOVT_ABS: 48,
  THM_MOVW_PREL_NC: 49,
  THM_MOVT_PREL: 50,
  THM_JUMP19: 51,
  THM_JUMP6: 52,
  GOT_PREL: 96,
  THM_JUMP11: 102,
  THM_JUMP8: 103,
  THM_ALU_ABS_G0_NC: 132,
  THM_ALU_ABS_G3: 135,
} as const;

/** Branches whose offset takes them to themselves: what a relocation expects to find. */
export const TO_SELF = {
  thumbBl: [0xf7ff, 0xfffe],
  thumbB: [0xf7ff, 0xbffe],
  a32Bl: 0xebfffffe,
  a32B: 0xeafffffe,
};

/** Instructions in the file's byte order. A wide Thumb instruction is two halfwords. */
export class Units {
  constructor(private readonly littleEndian: boolean) {}

  halfwords(...values: number[]): number[] {
    return values.flatMap((value) => integerBytes(value, 2, this.littleEndian));
  }

  word(value: number): number[] {
    return integerBytes(value, 4, this.littleEndian);
  }

  halfwordAt(bytes: Uint8Array, offset: number): number {
    return new ByteReader(bytes, this.littleEndian, offset).unsigned(2);
  }

  wordAt(bytes: Uint8Array, offset: number): number {
    return new ByteReader(bytes, this.littleEndian, offset).signed(4);
  }
}

/** `b.w`, going `distance` from the program counter. */
export function wideJump(distance: number): number[] {
  const sign = distance < 0 ? 1 : 0;
  const j1 = ((distance >> 23) & 1) ^ sign ^ 1;
  const j2 = ((distance >> 22) & 1) ^ sign ^ 1;
  return [
    0xf000 | (sign << 10) | ((distance >> 12) & 0x3ff),
    0x9000 | (j1 << 13) | (j2 << 11) | ((distance >> 1) & 0x7ff),
  ];
}

/** The 2-byte branch `original`, going `distance` from the program counter, if it reaches that far. */
export function narrowBranch(original: number, distance: number): number | undefined {
  const steps = distance >> 1;
  const isCompareAndBranch = original >> 12 === 0xb;
  if (isCompareAndBranch) {
    return steps >= 0 && steps < 64
      ? (original & 0xfd07) | ((steps & 0x20) << 4) | ((steps & 0x1f) << 3)
      : undefined;
  }
  const bits = original >> 12 === 0xd ? 8 : 11;
  const mask = (1 << bits) - 1;
  return signExtend(steps, bits) === steps ? (original & ~mask) | (steps & mask) : undefined;
}

/** `movw` and `movt`, which set the lower and the upper half of a register: two Thumb halfwords, or an A32 word. */
export function moveHalf(
  mnemonic: "movw" | "movt",
  register: number,
  value: number,
): { thumb: number[]; a32: number } {
  const isUpper = mnemonic === "movt";
  const half = value & 0xffff;
  return {
    thumb: [
      (isUpper ? 0xf2c0 : 0xf240) | ((half & 0x800) >> 1) | (half >> 12),
      ((half & 0x700) << 4) | (register << 8) | (half & 0xff),
    ],
    a32: (isUpper ? 0xe3400000 : 0xe3000000) | ((half >> 12) << 16) | (register << 12) | (half & 0xfff),
  };
}

/** Where a relocation keeps its addend: the masks of that field, in the unit or units that it patches. */
export function addendField(type: number): { thumb: boolean; masks: number[] } {
  if (type >= R_ARM.MOVW_ABS_NC && type <= R_ARM.MOVT_PREL) return { thumb: false, masks: [0x000f0fff] };
  if (type >= R_ARM.THM_MOVW_ABS_NC && type <= R_ARM.THM_MOVT_PREL)
    return { thumb: true, masks: [0x040f, 0x70ff] };
  if (type >= R_ARM.THM_ALU_ABS_G0_NC && type <= R_ARM.THM_ALU_ABS_G3)
    return { thumb: true, masks: [0x00ff] };
  return { thumb: false, masks: [-1] };
}

export function readAddend(units: Units, bytes: Uint8Array, offset: number, type: number): number {
  const { thumb, masks } = addendField(type);
  if (!thumb) {
    const word = units.wordAt(bytes, offset);
    return masks[0] === -1 ? word : signExtend(((word >> 4) & 0xf000) | (word & 0xfff), 16);
  }
  const first = units.halfwordAt(bytes, offset);
  if (masks.length === 1) return first & 0xff;
  const second = units.halfwordAt(bytes, offset + 2);
  return signExtend(
    ((first & 0xf) << 12) | ((first & 0x400) << 1) | ((second & 0x7000) >> 4) | (second & 0xff),
    16,
  );
}
