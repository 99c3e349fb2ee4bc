// The code between a call and its mock. It works in x16 and x17, which any call may overwrite.
import { alignUp } from "../../src/support/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../common/architecture.js";
import type { Code, Label } from "../common/code.js";
import { registerRange } from "../common/instruction.js";
import { Assembler, REGISTER_BYTES, type Transfer } from "./assembler.js";
import { FP, generalRegister, LR, SP, VECTOR_LEVEL, vectorRegister, X16, X17, X18 } from "./registers.js";
import { INSTRUCTION_BYTES } from "./relative.js";

const STACK_ALIGNMENT = 16;
/** Two general registers, as `stp` stores them. */
const PAIR_BYTES = 2 * REGISTER_BYTES.x;

const GENERAL_SCRATCH = [...registerRange(0, 15), X18];
/** With v8 to v15: gcc may keep all 128 bits there, of which the ABI promises 64. */
const VECTORS = registerRange(0, 31);
const PREDICATES = registerRange(0, 15);
const PREDICATES_IN_A_VECTOR = 8;

/** The numbers of the registers that a seam saves. */
interface Saved {
  general: number[];
  vectors: number[];
  isScalable: boolean;
}

export const seams: SeamWriter = {
  seam,
  realEntry,
  jump(_mode, to) {
    const code = new Assembler();
    code.jump(to);
    return code.finish();
  },
  alignment: INSTRUCTION_BYTES,
  entryFrame: { stackRegister: SP, distance: 0, returnRegister: LR },
};

function seam({ mock, fallback, twin, protection, indirect }: SeamPlan): Code {
  const code = new Assembler();
  if (indirect) code.landingPad();
  if (fallback) {
    const isLinked = code.newMark();
    code.addressFromGot(X16, mock);
    code.jumpIf("cbnz x16", isLinked);
    code.jump(fallback);
    code.place(isLinked);
  }
  if (twin) {
    const alone = code.newMark();
    code.addressOf(X16, twin.own);
    code.addressOf(X17, twin.shared);
    code.fixed("sub x16, x16, x17");
    code.jumpIf("cbz x16", alone);
    code.fixed("mov w16, #1");
    code.fixed("strb w16, [x17]");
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
  code.fixed("ldrb w16, [x16]");
  code.jumpIf("cbnz w16", isAmbiguous);
  code.jump(real);
  code.place(isAmbiguous);
  code.fixed("brk #1");
  return code.finish();
}

/** Calls the mock with a copy of the stack arguments, and restores the kept registers. */
function protectedCall(code: Assembler, mock: Label, protection: Protection): void {
  const saved = savedRegisters(protection);
  enterFrame(code);
  transferAll(code, "str", saved);
  if (protection.stackBytes > 0) copyStackArguments(code, alignUp(protection.stackBytes, STACK_ALIGNMENT));
  code.call(mock);
  transferAll(code, "ldr", saved);
  leaveFrame(code);
  code.fixed("ret");
}

function savedRegisters({ kept, vectorLevel }: Protection): Saved {
  // A vector that has no bit in a register set always counts as kept.
  const isKeptVector = (number: number): boolean => (vectorRegister(number) & ~kept) === 0;
  return {
    general: GENERAL_SCRATCH.filter((number) => generalRegister(number) & kept),
    vectors: vectorLevel === 0 ? [] : VECTORS.filter(isKeptVector),
    isScalable: vectorLevel === VECTOR_LEVEL.sve,
  };
}

function enterFrame(code: Assembler): void {
  code.markFramed();
  code.fixed("stp x29, x30, [sp, #-16]!");
  code.frameRule({ kind: "frame", register: SP, distance: PAIR_BYTES });
  code.frameRule({ kind: "saved", register: FP, below: PAIR_BYTES });
  code.frameRule({ kind: "saved", register: LR, below: REGISTER_BYTES.x });
  code.fixed("mov x29, sp");
  code.frameRule({ kind: "frame", register: FP, distance: PAIR_BYTES });
}

function leaveFrame(code: Assembler): void {
  code.fixed("mov sp, x29");
  code.fixed("ldp x29, x30, [sp], #16");
  code.frameRule({ kind: "frame", register: SP, distance: 0 });
  for (const register of [FP, LR]) code.frameRule({ kind: "restored", register });
}

/**
 * x16 walks down from the frame pointer: past the registers of fixed size, SVE's vectors and its predicates.
 * While storing, the stack pointer follows it, so that a signal handler overwrites none of them.
 */
function transferAll(code: Assembler, mnemonic: Transfer, { general, vectors, isScalable }: Saved): void {
  const claimRoom = (): void => {
    if (mnemonic === "str") code.fixed("mov sp, x16");
  };
  const fixedVectors = isScalable ? [] : vectors;
  const vectorBytes = REGISTER_BYTES.q * fixedVectors.length;
  code.subtract(X16, FP, alignUp(vectorBytes + REGISTER_BYTES.x * general.length, STACK_ALIGNMENT));
  claimRoom();
  for (const [index, number] of fixedVectors.entries())
    code.transfer(mnemonic, "q", number, REGISTER_BYTES.q * index);
  for (const [index, number] of general.entries())
    code.transfer(mnemonic, "x", number, vectorBytes + REGISTER_BYTES.x * index);
  if (!isScalable) return;

  code.subtractVectors(X16, VECTORS.length);
  claimRoom();
  for (const number of vectors) code.transferScalable(mnemonic, "z", number);

  code.subtractVectors(X16, PREDICATES.length / PREDICATES_IN_A_VECTOR);
  claimRoom();
  for (const number of PREDICATES) code.transferScalable(mnemonic, "p", number);
}

/** Pushes them last to first, through x9 and x10, which are saved by now. */
function copyStackArguments(code: Assembler, bytes: number): void {
  code.constant(X16, bytes);
  const again = code.place(code.newMark());
  code.fixed("add x17, x29, x16");
  code.fixed("ldp x9, x10, [x17]");
  code.fixed("stp x9, x10, [sp, #-16]!");
  code.subtract(X16, X16, PAIR_BYTES);
  code.jumpIf("cbnz x16", again);
}
