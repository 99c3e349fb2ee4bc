// The few instructions that seams are made of, each as text and as bytes.
// Reference: Arm Architecture Reference Manual for A-profile, C4, "A64 Instruction Set Encoding".
import { CodeBuilder, type Label, type Mark, symbolText, withTab, wordBytes } from "../common/code.js";
import { MODE, SP, X16 } from "./registers.js";
import { INSTRUCTION_BYTES } from "./relative.js";
import { R_AARCH64 as R } from "./relocations.js";

/** Instructions whose operands never vary. */
const FIXED = {
  "add x17, x29, x16": 0x8b1003b1,
  "brk #1": 0xd4200020,
  "hint #34": 0xd503245f,
  "ldp x9, x10, [x17]": 0xa9402a29,
  "ldp x29, x30, [sp], #16": 0xa8c17bfd,
  "ldrb w16, [x16]": 0x39400210,
  "mov sp, x16": 0x9100021f,
  "mov sp, x29": 0x910003bf,
  "mov w16, #1": 0x52800030,
  "mov x29, sp": 0x910003fd,
  ret: 0xd65f03c0,
  "stp x9, x10, [sp, #-16]!": 0xa9bf2be9,
  "stp x29, x30, [sp, #-16]!": 0xa9bf7bfd,
  "strb w16, [x17]": 0x39000230,
  "sub x16, x16, x17": 0xcb110210,
};

/** These lack only their distance. */
const CONDITIONAL_JUMPS = { "cbz x16": 0xb4000010, "cbnz x16": 0xb5000010, "cbnz w16": 0x35000010 };

/** The other instructions, with zero in each operand's field. */
const OPCODE = {
  add: 0x91000000,
  addvl: 0x04205000,
  adrp: 0x90000000,
  b: 0x14000000,
  bl: 0x94000000,
  movkUpper: 0xf2a00000,
  movz: 0xd2800000,
  sub: 0xd1000000,
};

/** Loads and stores, by the letter of their register. */
const TRANSFER = {
  x: { ldr: 0xf9400000, str: 0xf9000000 },
  q: { ldr: 0x3dc00000, str: 0x3d800000 },
  z: { ldr: 0x85804000, str: 0xe5804000 },
  p: { ldr: 0x85800000, str: 0xe5800000 },
};

/** The lowest bit of each field. The destination register is at bit 0. */
const FIELD = { base: 5, distance: 5, wideImmediate: 5, immediate: 10, vectorCount: 5, upper: 16 };
const DISTANCE_MASK = 2 ** 19 - 1;
const VECTOR_COUNT_MASK = 2 ** 6 - 1;
const HALF_WORD_MASK = 0xffff;

export const REGISTER_BYTES = { x: 8, q: 16 };
export type Transfer = "ldr" | "str";

export class Assembler extends CodeBuilder {
  constructor() {
    super(MODE);
  }

  fixed(text: keyof typeof FIXED): void {
    this.word(text, FIXED[text]);
  }

  /** `bti c`, which is a no-op where the CPU does not check branch targets. */
  landingPad(): void {
    this.fixed("hint #34");
  }

  jump(to: Label): void {
    this.referTo(`b ${symbolText(to)}`, OPCODE.b, R.JUMP26, to);
  }

  call(to: Label): void {
    this.referTo(`bl ${symbolText(to)}`, OPCODE.bl, R.CALL26, to);
  }

  jumpIf(test: keyof typeof CONDITIONAL_JUMPS, to: Mark): void {
    this.emitLater(withTab(`${test}, ${this.nameOf(to)}`), INSTRUCTION_BYTES, (offset) => {
      const distance = (to.offset - offset) / INSTRUCTION_BYTES;
      return wordBytes(CONDITIONAL_JUMPS[test] | ((distance & DISTANCE_MASK) << FIELD.distance));
    });
  }

  addressOf(register: number, label: Label): void {
    const [to, symbol] = [registerName(register), symbolText(label)];
    const add = OPCODE.add | (register << FIELD.base) | register;
    this.referTo(`adrp ${to}, ${symbol}`, OPCODE.adrp | register, R.ADR_PREL_PG_HI21, label);
    this.referTo(`add ${to}, ${to}, :lo12:${symbol}`, add, R.ADD_ABS_LO12_NC, label);
  }

  /** For a label that may be absent, or in another shared object. */
  addressFromGot(register: number, label: Label): void {
    const [to, symbol] = [registerName(register), symbolText(label)];
    const load = TRANSFER.x.ldr | (register << FIELD.base) | register;
    this.referTo(`adrp ${to}, :got:${symbol}`, OPCODE.adrp | register, R.ADR_GOT_PAGE, label);
    this.referTo(`ldr ${to}, [${to}, :got_lo12:${symbol}]`, load, R.LD64_GOT_LO12_NC, label);
  }

  /** For a value of up to 32 bits. */
  constant(register: number, value: number): void {
    const to = registerName(register);
    const [lower, upper] = [value & HALF_WORD_MASK, value >>> 16];
    this.word(`mov ${to}, #${lower}`, OPCODE.movz | (lower << FIELD.wideImmediate) | register);
    if (upper === 0) return;
    this.word(`movk ${to}, #${upper}, lsl #16`, OPCODE.movkUpper | (upper << FIELD.wideImmediate) | register);
  }

  subtract(to: number, from: number, amount: number): void {
    const word = OPCODE.sub | (amount << FIELD.immediate) | (from << FIELD.base) | to;
    this.word(`sub ${registerName(to)}, ${registerName(from)}, #${amount}`, word);
  }

  /** Lowers a register by `count` times the size of an SVE vector. */
  subtractVectors(register: number, count: number): void {
    const name = registerName(register);
    const amount = (-count & VECTOR_COUNT_MASK) << FIELD.vectorCount;
    const word = OPCODE.addvl | (register << FIELD.upper) | amount | register;
    this.word(`addvl ${name}, ${name}, #-${count}`, word);
  }

  /** Loads or stores a register at `offset` bytes from x16. */
  transfer(mnemonic: Transfer, letter: "x" | "q", number: number, offset: number): void {
    const slot = offset / REGISTER_BYTES[letter];
    const word = TRANSFER[letter][mnemonic] | (slot << FIELD.immediate) | (X16 << FIELD.base) | number;
    this.word(`${mnemonic} ${letter}${number}, [x16, #${offset}]`, word);
  }

  /** The same for an SVE register, whose slot has its own number. That number is split over two fields. */
  transferScalable(mnemonic: Transfer, letter: "z" | "p", number: number): void {
    const slot = ((number >> 3) << FIELD.upper) | ((number & 0b111) << FIELD.immediate);
    const word = TRANSFER[letter][mnemonic] | slot | (X16 << FIELD.base) | number;
    this.word(`${mnemonic} ${letter}${number}, [x16, #${number}, mul vl]`, word);
  }

  private word(text: string, word: number): void {
    this.emit(withTab(text), wordBytes(word));
  }

  private referTo(text: string, word: number, type: number, label: Label): void {
    this.emit(withTab(text), wordBytes(word), { offset: 0, type, label, addend: 0 });
  }
}

function registerName(register: number): string {
  return register === SP ? "sp" : `x${register}`;
}
