// Seams use t1, which any call may overwrite. They have no compressed instructions, and nothing for the linker to shorten.
import { alignUp } from "../../src/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../architecture.js";
import { type Code, CodeBuilder, type Label, type Mark, symbolText, wordBytes } from "../code.js";
import {
  FLOAT_SCRATCH,
  floatRegister,
  GENERAL_NAMES as NAMES,
  GENERAL_SCRATCH,
  generalRegister,
  MODE,
  RA,
  S0,
  SP,
  T0,
  T1,
  type Variant,
  ZERO,
} from "./abi.js";
import { OPCODE } from "./decode.js";
import { R_RISCV as R } from "./relocations.js";

const SIZE_LETTERS: Record<number, string> = { 1: "b", 4: "w", 8: "d" };

class Assembler extends CodeBuilder {
  constructor(readonly variant: Variant) {
    super(MODE);
  }

  addImmediate(to: number, from: number, amount: number): void {
    this.emit(
      `addi\t${NAMES[to]}, ${NAMES[from]}, ${amount}`,
      wordBytes((amount << 20) | (from << 15) | (to << 7) | OPCODE.immediate),
    );
  }

  move(
    direction: "load" | "store",
    register: number,
    base: number,
    offset: number,
    size: number = this.variant.wordSize,
    isFloat = false,
  ): void {
    const text = `${isFloat ? "f" : ""}${direction[0]}${SIZE_LETTERS[size]}\t${isFloat ? `f${register}` : NAMES[register]}, ${offset}(${NAMES[base]})`;
    const fields =
      direction === "load"
        ? (offset << 20) | (register << 7)
        : ((offset >> 5) << 25) | (register << 20) | ((offset & 31) << 7);
    const opcode = OPCODE[isFloat ? (`${direction}Float` as const) : direction];
    this.emit(text, wordBytes(fields | (base << 15) | (Math.log2(size) << 12) | opcode));
  }

  /** Only for marks within 2 KiB. */
  jumpIf(mnemonic: "beq" | "bne", left: number, right: number, to: Mark): void {
    this.emitLater(`${mnemonic}\t${NAMES[left]}, ${NAMES[right]}, ${this.nameOf(to)}`, 4, (offset) => {
      const distance = to.offset - offset;
      const fields = ((distance >> 5) << 25) | ((distance & 0x1e) << 7) | (distance < 0 ? 0x80 : 0);
      return wordBytes(
        fields | (right << 20) | (left << 15) | (mnemonic === "bne" ? 0x1000 : 0) | OPCODE.branch,
      );
    });
  }

  go(mnemonic: "call" | "tail", to: Label): void {
    const [through, link] = mnemonic === "call" ? [RA, RA] : [T1, ZERO];
    const words = [(through << 7) | OPCODE.auipc, (through << 15) | (link << 7) | OPCODE.jalr];
    this.emit(`${mnemonic}\t${symbolText(to)}@plt`, words.flatMap(wordBytes), {
      offset: 0,
      type: R.CALL_PLT,
      label: to,
      addend: 0,
    });
  }

  /** `fromGot` is for a label that may be absent, or in another shared object. */
  addressOf(register: number, label: Label, fromGot = false): void {
    const name = NAMES[register];
    const high = this.place(this.newMark());
    const operator = fromGot ? "got_pcrel_hi" : "pcrel_hi";
    const fixup = { offset: 0, label, addend: 0 };
    this.emit(
      `auipc\t${name}, %${operator}(${symbolText(label)})`,
      wordBytes((register << 7) | OPCODE.auipc),
      { ...fixup, type: fromGot ? R.GOT_HI20 : R.PCREL_HI20 },
    );
    const low = `%pcrel_lo(${this.nameOf(high)})`;
    const { wordSize } = this.variant;
    const text = fromGot
      ? `l${SIZE_LETTERS[wordSize]}\t${name}, ${low}(${name})`
      : `addi\t${name}, ${name}, ${low}`;
    const opcode = fromGot ? (Math.log2(wordSize) << 12) | OPCODE.load : OPCODE.immediate;
    this.emit(text, wordBytes((register << 15) | (register << 7) | opcode), {
      ...fixup,
      type: R.PCREL_LO12_I,
      ownPlace: high.offset,
    });
  }

  /** A microcontroller's linker script seldom has a place for a GOT, so RV32 does without. */
  optionalAddressOf(label: Label): void {
    if (this.variant.usesGot) return this.addressOf(T1, label, true);
    const fixup = { offset: 0, label, addend: 0 };
    this.emit(`lui\tt1, %hi(${symbolText(label)})`, wordBytes(0x00000337), { ...fixup, type: R.HI20 });
    this.emit(`addi\tt1, t1, %lo(${symbolText(label)})`, wordBytes(0x00030313), { ...fixup, type: R.LO12_I });
  }

  /** Moves the stack pointer to `depth` bytes below where it was on entry. */
  stepStack(amount: number, depth: number): void {
    this.addImmediate(SP, SP, amount);
    this.frameRule({ kind: "frame", register: SP, distance: depth });
  }
}

export function seamsFor(variant: Variant): SeamWriter {
  const written = (write: (code: Assembler) => void): Code => {
    const code = new Assembler(variant);
    write(code);
    return code.finish();
  };
  return {
    seam: (plan) => written((code) => seam(code, plan)),
    realEntry: (plan) => written((code) => realEntry(code, plan)),
    jump: (_mode, to) => written((code) => code.go("tail", to)),
    alignment: 4,
    entryFrame: { stackRegister: SP, distance: 0, returnRegister: RA },
  };
}

function seam(code: Assembler, { mock, fallback, twin, protection }: SeamPlan): void {
  if (fallback) {
    const isLinked = code.newMark();
    code.optionalAddressOf(mock);
    code.jumpIf("bne", T1, ZERO, isLinked);
    code.go("tail", fallback);
    code.place(isLinked);
  }
  if (twin) {
    const alone = code.newMark();
    code.stepStack(-16, 16);
    code.move("store", T0, SP, 0);
    code.addressOf(T0, twin.own);
    code.addressOf(T1, twin.shared);
    code.jumpIf("beq", T0, T1, alone);
    code.addImmediate(T0, ZERO, 1);
    code.move("store", T0, T1, 0, 1);
    code.place(alone);
    code.move("load", T0, SP, 0);
    code.stepStack(16, 0);
  }
  if (protection) protectedCall(code, mock, protection);
  else code.go("tail", mock);
}

function realEntry(code: Assembler, { real, twinFlag }: RealEntryPlan): void {
  const isAmbiguous = code.newMark();
  code.addressOf(T1, twinFlag);
  code.move("load", T1, T1, 0, 1);
  code.jumpIf("bne", T1, ZERO, isAmbiguous);
  code.go("tail", real);
  code.place(isAmbiguous);
  code.emit("ebreak", wordBytes(0x00100073));
}

/** Compilers keep nothing in scratch registers on this CPU, but hand-written assembly may. */
function protectedCall(code: Assembler, mock: Label, { kept, vectorLevel, stackBytes }: Protection): void {
  const { wordSize, isEmbedded } = code.variant;
  const general = GENERAL_SCRATCH.filter(
    (number) => generalRegister(number) & kept && (number < 16 || !isEmbedded),
  );
  const floats = vectorLevel === 0 ? [] : FLOAT_SCRATCH.filter((number) => !(floatRegister(number) & ~kept));
  const slotOf = (index: number): number => -24 - 8 * index;
  const moveAll = (direction: "load" | "store"): void => {
    general.forEach((number, index) => code.move(direction, number, S0, slotOf(index)));
    floats.forEach((number, index) =>
      code.move(direction, number, S0, slotOf(general.length + index), 4 * vectorLevel, true),
    );
  };

  code.markFramed();
  code.stepStack(-16, 16);
  [RA, S0].forEach((register, index) => {
    code.move("store", register, SP, 16 - (index + 1) * wordSize);
    code.frameRule({ kind: "saved", register, below: (index + 1) * wordSize });
  });
  code.addImmediate(S0, SP, 16);
  code.frameRule({ kind: "frame", register: S0, distance: 0 });
  code.addImmediate(SP, SP, -alignUp(8 * (general.length + floats.length), 16));
  moveAll("store");
  if (stackBytes > 0) copyStackArguments(code, alignUp(stackBytes, 16));
  code.go("call", mock);
  moveAll("load");
  code.addImmediate(SP, S0, -16);
  code.frameRule({ kind: "frame", register: SP, distance: 16 });
  [RA, S0].forEach((register, index) => {
    code.move("load", register, SP, 16 - (index + 1) * wordSize);
    code.frameRule({ kind: "restored", register });
  });
  code.stepStack(16, 0);
  code.emit("ret", wordBytes(0x00008067));
}

/** Pushes them last to first, through t0, which is saved by now. */
function copyStackArguments(code: Assembler, bytes: number): void {
  const { wordSize } = code.variant;
  const high = (bytes + 0x800) >> 12;
  code.emit(`lui\tt1, ${high}`, wordBytes((high << 12) | 0x337));
  code.addImmediate(T1, T1, bytes - (high << 12));
  code.emit("add\tt1, t1, s0", wordBytes(0x00830333));
  const again = code.place(code.newMark());
  code.addImmediate(T1, T1, -wordSize);
  code.addImmediate(SP, SP, -wordSize);
  code.move("load", T0, T1, 0);
  code.move("store", T0, SP, 0);
  code.jumpIf("bne", T1, S0, again);
}
