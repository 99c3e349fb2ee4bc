// Seams use x16 and x17, which any call may overwrite.
// Reference: Arm Architecture Reference Manual for A-profile, C4, "A64 Instruction Set Encoding".
import { alignUp } from "../../src/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../architecture.js";
import { type Code, CodeBuilder, type Label, type Mark, symbolText, wordBytes } from "../code.js";
import { registerRange } from "../instruction.js";
import { generalRegister, MODE, VECTOR_LEVEL, vectorRegister } from "./abi.js";
import { R_AARCH64 as R } from "./relocations.js";

const [X16, X17, FP, LR, SP] = [16, 17, 29, 30, 31];
const nameOf = (register: number): string => (register === SP ? "sp" : `x${register}`);

class Assembler extends CodeBuilder {
  constructor() {
    super(MODE);
  }

  word(text: string, word: number, type?: number, label?: Label): void {
    this.emit(text, wordBytes(word), label && { offset: 0, type: type!, label, addend: 0 });
  }

  jump(to: Label): void {
    this.word(`b\t${symbolText(to)}`, 0x14000000, R.JUMP26, to);
  }

  /** `text` lacks only the target. */
  jumpIf(text: string, word: number, to: Mark): void {
    this.emitLater(`${text}${this.nameOf(to)}`, 4, (offset) =>
      wordBytes(word | ((((to.offset - offset) / 4) & 0x7ffff) << 5)),
    );
  }

  addressOf(register: number, label: Label): void {
    const name = symbolText(label);
    this.word(`adrp\tx${register}, ${name}`, 0x90000000 | register, R.ADR_PREL_PG_HI21, label);
    this.word(
      `add\tx${register}, x${register}, :lo12:${name}`,
      0x91000000 | (register << 5) | register,
      R.ADD_ABS_LO12_NC,
      label,
    );
  }

  subtract(to: number, from: number, amount: number): void {
    this.word(
      `sub\t${nameOf(to)}, ${nameOf(from)}, #${amount}`,
      0xd1000000 | (amount << 10) | (from << 5) | to,
    );
  }

  /** `bti c`, which is a no-op where the CPU does not check branch targets. */
  landingPad(): void {
    this.word("hint\t#34", 0xd503245f);
  }
}

export const seams: SeamWriter = {
  seam,
  realEntry,
  jump(_mode, to) {
    const code = new Assembler();
    code.jump(to);
    return code.finish();
  },
  alignment: 4,
  entryFrame: { stackRegister: SP, distance: 0, returnRegister: LR },
};

function seam({ mock, fallback, twin, protection, indirect }: SeamPlan): Code {
  const code = new Assembler();
  if (indirect) code.landingPad();
  if (fallback) {
    const isLinked = code.newMark();
    code.word(`adrp\tx16, :got:${symbolText(mock)}`, 0x90000010, R.ADR_GOT_PAGE, mock);
    code.word(`ldr\tx16, [x16, :got_lo12:${symbolText(mock)}]`, 0xf9400210, R.LD64_GOT_LO12_NC, mock);
    code.jumpIf("cbnz\tx16, ", 0xb5000010, isLinked);
    code.jump(fallback);
    code.place(isLinked);
  }
  if (twin) {
    const alone = code.newMark();
    code.addressOf(X16, twin.own);
    code.addressOf(X17, twin.shared);
    code.word("sub\tx16, x16, x17", 0xcb110210);
    code.jumpIf("cbz\tx16, ", 0xb4000010, alone);
    code.word("mov\tw16, #1", 0x52800030);
    code.word("strb\tw16, [x17]", 0x39000230);
    code.place(alone);
  }
  if (protection) protectedCall(code, mock, protection);
  else code.jump(mock);
  return code.finish();
}

function realEntry({ real, twinFlag }: RealEntryPlan): Code {
  const code = new Assembler();
  const isAmbiguous = code.newMark();
  code.landingPad();
  code.addressOf(X16, twinFlag);
  code.word("ldrb\tw16, [x16]", 0x39400210);
  code.jumpIf("cbnz\tw16, ", 0x35000010, isAmbiguous);
  code.jump(real);
  code.place(isAmbiguous);
  code.word("brk\t#1", 0xd4200020);
  return code.finish();
}

/** Calls the mock with a copy of the stack arguments, and restores the kept registers. */
function protectedCall(code: Assembler, mock: Label, { kept, vectorLevel, stackBytes }: Protection): void {
  const general = [...registerRange(0, 15), 18].filter((number) => generalRegister(number) & kept);
  // gcc may also keep all 128 bits in v8 to v15, of which the ABI promises 64.
  const vectors =
    vectorLevel === 0 ? [] : registerRange(0, 31).filter((number) => !(vectorRegister(number) & ~kept));
  const isScalable = vectorLevel === VECTOR_LEVEL.sve;
  const fixedVectors = isScalable ? [] : vectors;
  const saveArea = alignUp(16 * fixedVectors.length + 8 * general.length, 16);

  // x16 walks down from the frame pointer. `isLoad` is the one bit in which the opcodes differ.
  const moveAll = (isLoad: boolean): void => {
    const [mnemonic, direction] = isLoad ? ["ldr", 1 << 22] : ["str", 0];
    code.subtract(X16, FP, saveArea);
    if (!isLoad) code.word("mov\tsp, x16", 0x9100021f);
    fixedVectors.forEach((number, slot) =>
      code.word(
        `${mnemonic}\tq${number}, [x16, #${16 * slot}]`,
        0x3d800200 | direction | (slot << 10) | number,
      ),
    );
    general.forEach((number, index) => {
      const slot = 2 * fixedVectors.length + index;
      code.word(
        `${mnemonic}\tx${number}, [x16, #${8 * slot}]`,
        0xf9000200 | direction | (slot << 10) | number,
      );
    });
    if (isScalable) moveScalable(code, vectors, isLoad);
  };

  code.markFramed();
  code.word("stp\tx29, x30, [sp, #-16]!", 0xa9bf7bfd);
  code.frameRule({ kind: "frame", register: SP, distance: 16 });
  code.frameRule({ kind: "saved", register: FP, below: 16 });
  code.frameRule({ kind: "saved", register: LR, below: 8 });
  code.word("mov\tx29, sp", 0x910003fd);
  code.frameRule({ kind: "frame", register: FP, distance: 16 });
  moveAll(false);
  if (stackBytes > 0) copyStackArguments(code, alignUp(stackBytes, 16));
  code.word(`bl\t${symbolText(mock)}`, 0x94000000, R.CALL26, mock);
  moveAll(true);
  code.word("mov\tsp, x29", 0x910003bf);
  code.word("ldp\tx29, x30, [sp], #16", 0xa8c17bfd);
  code.frameRule({ kind: "frame", register: SP, distance: 0 });
  for (const register of [FP, LR]) code.frameRule({ kind: "restored", register });
  code.word("ret", 0xd65f03c0);
}

/** SVE's 32 vectors, and below them its 16 predicates, which fill two vectors. */
function moveScalable(code: Assembler, vectors: number[], isLoad: boolean): void {
  const [mnemonic, opcode] = isLoad ? ["ldr", 0x85800200] : ["str", 0xe5800200];
  const banks = [
    { letter: "z", numbers: vectors, length: 32, kind: 1 << 14 },
    { letter: "p", numbers: registerRange(0, 15), length: 2, kind: 0 },
  ];
  for (const { letter, numbers, length, kind } of banks) {
    code.word(`addvl\tx16, x16, #-${length}`, 0x04305010 | ((-length & 63) << 5));
    if (!isLoad) code.word("mov\tsp, x16", 0x9100021f);
    for (const number of numbers) {
      const slot = ((number >> 3) << 16) | ((number & 7) << 10);
      code.word(`${mnemonic}\t${letter}${number}, [x16, #${number}, mul vl]`, opcode | kind | slot | number);
    }
  }
}

/** Pushes them last to first, through x9 and x10, which are saved by now. */
function copyStackArguments(code: Assembler, bytes: number): void {
  code.word(`mov\tx16, #${bytes & 0xffff}`, 0xd2800010 | ((bytes & 0xffff) << 5));
  if (bytes > 0xffff) code.word(`movk\tx16, #${bytes >>> 16}, lsl #16`, 0xf2a00010 | ((bytes >>> 16) << 5));
  const again = code.place(code.newMark());
  code.word("add\tx17, x29, x16", 0x8b1003b1);
  code.word("ldp\tx9, x10, [x17]", 0xa9402a29);
  code.word("stp\tx9, x10, [sp, #-16]!", 0xa9bf2be9);
  code.subtract(X16, X16, 16);
  code.jumpIf("cbnz\tx16, ", 0xb5000010, again);
}
