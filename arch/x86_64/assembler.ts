// The few instructions that seams are made of, each as AT&T text and as bytes.
// Reference: Intel SDM volume 2, "Instruction Format".
import { integerBytes } from "../../src/support/bytes.js";
import { remembered } from "../../src/support/collections.js";
import { CodeBuilder, type Label, type Mark, symbolText } from "../common/code.js";
import { GENERAL_NAMES, MODE, RBP } from "./registers.js";
import { R_X86_64 } from "./relocations.js";

/** A register that a seam saves in its frame. */
export interface Saved {
  kind: "general" | "xmm" | "ymm" | "zmm" | "mask";
  index: number;
}

export const SAVED_SIZE = { general: 8, xmm: 16, ymm: 32, zmm: 64, mask: 8 };

const SHORT_JUMPS = { je: 0x74, jne: 0x75 };
const LONG_BRANCHES = { call: [0xe8], jmp: [0xe9], je: [0x0f, 0x84] };

type Encoded = [text: string, bytes: number[]];

/** Most of a seam is these moves, and all seams use the same few. */
const encodedMoves = new Map<string, Encoded>();

export class Assembler extends CodeBuilder {
  protected readonly framePointer: string = "rbp";

  constructor() {
    super(MODE);
  }

  branch(mnemonic: keyof typeof LONG_BRANCHES, to: Label): void {
    this.referTo(`${mnemonic}\t${symbolText(to)}@PLT`, LONG_BRANCHES[mnemonic], R_X86_64.PLT32, to);
  }

  shortJump(mnemonic: keyof typeof SHORT_JUMPS, to: Mark): void {
    const encode = (offset: number): number[] => [SHORT_JUMPS[mnemonic], (to.offset - offset - 2) & 0xff];
    this.emitLater(`${mnemonic}\t${this.nameOf(to)}`, 2, encode);
  }

  /** An instruction with a 32-bit field that counts from its end to `label`, then an optional immediate. */
  referTo(text: string, opcode: number[], type: number, label: Label, immediate: number[] = []): void {
    const fixup = { offset: opcode.length, type, label, addend: -4 - immediate.length };
    this.emit(text, [...opcode, 0, 0, 0, 0, ...immediate], fixup);
  }

  /** An instruction that ends in a 32-bit immediate. */
  withImmediate(text: string, opcode: number[], value: number): void {
    this.emit(text, [...opcode, ...integerBytes(value, 4, true)]);
  }

  /** Moves a register to or from the slot at `offset` from the frame pointer. */
  moveSaved(direction: "store" | "load", register: Saved, offset: number): void {
    const key = `${direction} ${register.kind}${register.index} ${offset} ${this.framePointer}`;
    this.emit(...remembered(encodedMoves, key, () => this.encodeMove(direction, register, offset)));
  }

  private encodeMove(direction: "store" | "load", register: Saved, offset: number): Encoded {
    const { mnemonic, name, opcode } = moveOf(register, direction === "store");
    const slot = `${offset}(%${this.framePointer})`;
    // EVEX scales a one-byte displacement, so it gets the long one.
    const isShort = offset >= -128 && register.kind !== "zmm";
    const modrm = (isShort ? 0x40 : 0x80) | ((register.index & 7) << 3) | RBP;
    const operands = direction === "store" ? `%${name}, ${slot}` : `${slot}, %${name}`;
    return [`${mnemonic}\t${operands}`, [...opcode, modrm, ...integerBytes(offset, isShort ? 1 : 4, true)]];
  }
}

function moveOf(
  { kind, index }: Saved,
  stores: boolean,
): { mnemonic: string; name: string; opcode: number[] } {
  const bit3 = (index >> 3) & 1;
  const bit4 = index >> 4;
  const vector = { mnemonic: "vmovups", name: kind + index };
  const movups = stores ? 0x11 : 0x10;
  switch (kind) {
    case "general":
      return {
        mnemonic: "movq",
        name: GENERAL_NAMES[index]!,
        opcode: [0x48 | (bit3 << 2), stores ? 0x89 : 0x8b],
      };
    case "xmm":
      return { ...vector, mnemonic: "movups", opcode: [...(bit3 ? [0x44] : []), 0x0f, movups] };
    case "ymm":
      return { ...vector, opcode: [0xc5, 0xfc ^ (bit3 << 7), movups] };
    case "zmm":
      return { ...vector, opcode: [0x62, 0xf1 ^ (bit3 << 7) ^ (bit4 << 4), 0x7c, 0x48, movups] };
    case "mask":
      return { mnemonic: "kmovq", name: `k${index}`, opcode: [0xc4, 0xe1, 0xf8, stores ? 0x91 : 0x90] };
  }
}
