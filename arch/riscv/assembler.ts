// The few instructions that seams are made of, each as text and as bytes.
// None is compressed, and none is marked for the linker to shorten, so distances within a seam are known.
import { CodeBuilder, type Fixup, type Label, type Mark, symbolText, wordBytes } from "../common/code.js";
import { CONSTANT, encode, OPCODE, scatter, SIZE } from "./encoding.js";
import { GENERAL_NAMES as NAMES, MODE, RA, T1, ZERO } from "./registers.js";
import { R_RISCV as R } from "./relocations.js";
import type { Variant } from "./variant.js";

/** Instructions whose operands never vary. */
const FIXED = { ebreak: 0x00100073, ret: 0x00008067 };
const BRANCH_FUNCT3 = { beq: 0, bne: 1 };
const SIZE_LETTERS: Record<number, string> = { 1: "b", 4: "w", 8: "d" };
/** `lui` sets the bits above those that `addi` can add. */
const LOWER_BITS = 12;

export type Direction = "load" | "store";

/** The memory at `offset` from the register `base`. It is a word unless `size` says otherwise. */
interface Slot {
  base: number;
  offset: number;
  size?: number;
}

export class Assembler extends CodeBuilder {
  constructor(readonly variant: Variant) {
    super(MODE);
  }

  fixed(text: keyof typeof FIXED): void {
    this.word(text, FIXED[text]);
  }

  add(to: number, base: number, other: number): void {
    const word = encode({ opcode: OPCODE.register, to, base, other });
    this.word(`add\t${NAMES[to]}, ${NAMES[base]}, ${NAMES[other]}`, word);
  }

  addImmediate(to: number, base: number, amount: number): void {
    const word = encode({ opcode: OPCODE.immediate, to, base }) | scatter(amount, CONSTANT.immediate);
    this.word(`addi\t${NAMES[to]}, ${NAMES[base]}, ${amount}`, word);
  }

  /** `addi` takes a signed number, so the upper part is rounded to the nearest. */
  constant(to: number, value: number): void {
    const upper = Math.round(value / 2 ** LOWER_BITS);
    this.word(`lui\t${NAMES[to]}, ${upper}`, encode({ opcode: OPCODE.lui, to }) | (upper << LOWER_BITS));
    this.addImmediate(to, to, value - (upper << LOWER_BITS));
  }

  move(direction: Direction, register: number, slot: Slot): void {
    const { text, operands } = this.transfer(direction, register, NAMES[register]!, slot);
    this.word(text, OPCODE[direction] | operands);
  }

  moveFloat(direction: Direction, register: number, slot: Slot): void {
    const { text, operands } = this.transfer(direction, register, `f${register}`, slot);
    this.word(`f${text}`, OPCODE[`${direction}Float`] | operands);
  }

  /** Only for marks within 4 KiB. */
  jumpIf(mnemonic: keyof typeof BRANCH_FUNCT3, base: number, other: number, to: Mark): void {
    const text = `${mnemonic}\t${NAMES[base]}, ${NAMES[other]}, ${this.nameOf(to)}`;
    const word = encode({ opcode: OPCODE.branch, funct3: BRANCH_FUNCT3[mnemonic], base, other });
    this.emitLater(text, SIZE.full, (offset) =>
      wordBytes(word | scatter(to.offset - offset, CONSTANT.branch)),
    );
  }

  call(to: Label): void {
    this.farBranch("call", to, { through: RA, link: RA });
  }

  jump(to: Label): void {
    this.farBranch("tail", to, { through: T1, link: ZERO });
  }

  addressOf(to: number, label: Label): void {
    const lower = this.upperDistance(to, "pcrel_hi", R.PCREL_HI20, label);
    const word = encode({ opcode: OPCODE.immediate, to, base: to });
    this.word(`addi\t${NAMES[to]}, ${NAMES[to]}, ${lower.text}`, word, lower.fixup);
  }

  /** For a label that may be absent, or in another shared object. */
  optionalAddressOf(to: number, label: Label): void {
    if (this.variant.usesGot) this.addressFromGot(to, label);
    else this.absoluteAddressOf(to, label);
  }

  private addressFromGot(to: number, label: Label): void {
    const { wordSize } = this.variant;
    const lower = this.upperDistance(to, "got_pcrel_hi", R.GOT_HI20, label);
    const word = encode({ opcode: OPCODE.load, funct3: Math.log2(wordSize), to, base: to });
    this.word(`l${SIZE_LETTERS[wordSize]}\t${NAMES[to]}, ${lower.text}(${NAMES[to]})`, word, lower.fixup);
  }

  private absoluteAddressOf(to: number, label: Label): void {
    const [name, symbol] = [NAMES[to], symbolText(label)];
    const lui = encode({ opcode: OPCODE.lui, to });
    const addi = encode({ opcode: OPCODE.immediate, to, base: to });
    this.word(`lui\t${name}, %hi(${symbol})`, lui, fixupFor(R.HI20, label));
    this.word(`addi\t${name}, ${name}, %lo(${symbol})`, addi, fixupFor(R.LO12_I, label));
  }

  /** Writes the `auipc` of a pair. Returns the operand for the second half, which names the first. */
  private upperDistance(
    to: number,
    operator: string,
    type: number,
    label: Label,
  ): { text: string; fixup: Fixup } {
    const auipc = this.place(this.newMark());
    const word = encode({ opcode: OPCODE.auipc, to });
    this.word(`auipc\t${NAMES[to]}, %${operator}(${symbolText(label)})`, word, fixupFor(type, label));
    return {
      text: `%pcrel_lo(${this.nameOf(auipc)})`,
      fixup: { ...fixupFor(R.PCREL_LO12_I, label), ownPlace: auipc.offset },
    };
  }

  private farBranch(mnemonic: string, to: Label, { through, link }: { through: number; link: number }): void {
    const auipc = encode({ opcode: OPCODE.auipc, to: through });
    const jalr = encode({ opcode: OPCODE.jalr, to: link, base: through });
    const bytes = [...wordBytes(auipc), ...wordBytes(jalr)];
    this.emit(`${mnemonic}\t${symbolText(to)}@plt`, bytes, fixupFor(R.CALL_PLT, to));
  }

  /** The text of a load or a store, and all its bits but the opcode. */
  private transfer(
    direction: Direction,
    register: number,
    name: string,
    { base, offset, size = this.variant.wordSize }: Slot,
  ): { text: string; operands: number } {
    const text = `${SIZE_LETTERS[size]}\t${name}, ${offset}(${NAMES[base]})`;
    const common = encode({ base, funct3: Math.log2(size) });
    return direction === "load"
      ? {
          text: `l${text}`,
          operands: common | encode({ to: register }) | scatter(offset, CONSTANT.immediate),
        }
      : {
          text: `s${text}`,
          operands: common | encode({ other: register }) | scatter(offset, CONSTANT.store),
        };
  }

  private word(text: string, word: number, fixup?: Fixup): void {
    this.emit(text, wordBytes(word), fixup);
  }
}

function fixupFor(type: number, label: Label): Fixup {
  return { offset: 0, type, label, addend: 0 };
}
