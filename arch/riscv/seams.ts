// The code between a call and its mock. It works in t1, which any call may overwrite.
import { alignUp } from "../../src/support/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../common/architecture.js";
import type { Code, Label } from "../common/code.js";
import { Assembler, type Direction } from "./assembler.js";
import { SIZE } from "./encoding.js";
import {
  BYTES_PER_VECTOR_LEVEL,
  FLOAT_SCRATCH,
  floatRegister,
  GENERAL_SCRATCH,
  generalRegister,
  RA,
  S0,
  SP,
  T0,
  T1,
  ZERO,
} from "./registers.js";
import type { Variant } from "./variant.js";

const STACK_ALIGNMENT = 16;
const REGISTERS_IN_RV32E = 16;

// In a protected call, s0 has the caller's stack pointer. Below it come a header with ra and the
// caller's s0, a slot for each saved register, and the copy of the stack arguments.
const HEADER_REGISTERS = [RA, S0];
const HEADER_BYTES = 16;
const SLOT_BYTES = 8;

/** The numbers of the registers that a seam saves. */
interface Saved {
  general: number[];
  floats: number[];
  floatBytes: number;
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
    jump: (_mode, to) => written((code) => code.jump(to)),
    alignment: SIZE.full,
    entryFrame: { stackRegister: SP, distance: 0, returnRegister: RA },
  };
}

function seam(code: Assembler, { mock, fallback, twin, protection }: SeamPlan): void {
  if (fallback) {
    const isLinked = code.newMark();
    code.optionalAddressOf(T1, mock);
    code.jumpIf("bne", T1, ZERO, isLinked);
    code.jump(fallback);
    code.place(isLinked);
  }
  if (twin) flagTwin(code, twin.own, twin.shared);
  if (protection) protectedCall(code, mock, protection);
  else code.jump(mock);
}

/** To compare two addresses takes a second register, so it borrows t0. */
function flagTwin(code: Assembler, own: Label, shared: Label): void {
  const alone = code.newMark();
  const borrowed = { base: SP, offset: 0 };
  growStack(code, STACK_ALIGNMENT);
  code.move("store", T0, borrowed);
  code.addressOf(T0, own);
  code.addressOf(T1, shared);
  code.jumpIf("beq", T0, T1, alone);
  code.addImmediate(T0, ZERO, 1);
  code.move("store", T0, { base: T1, offset: 0, size: 1 });
  code.place(alone);
  code.move("load", T0, borrowed);
  restoreStack(code, STACK_ALIGNMENT);
}

function realEntry(code: Assembler, { real, twinFlag }: RealEntryPlan): void {
  const isAmbiguous = code.newMark();
  code.addressOf(T1, twinFlag);
  code.move("load", T1, { base: T1, offset: 0, size: 1 });
  code.jumpIf("bne", T1, ZERO, isAmbiguous);
  code.jump(real);
  code.place(isAmbiguous);
  code.fixed("ebreak");
}

/** Compilers keep nothing in scratch registers on this CPU, but hand-written assembly may. */
function protectedCall(code: Assembler, mock: Label, protection: Protection): void {
  const saved = savedRegisters(protection, code.variant);
  const slotCount = saved.general.length + saved.floats.length;
  enterFrame(code);
  code.addImmediate(SP, SP, -alignUp(SLOT_BYTES * slotCount, STACK_ALIGNMENT));
  moveAll(code, "store", saved);
  if (protection.stackBytes > 0) copyStackArguments(code, alignUp(protection.stackBytes, STACK_ALIGNMENT));
  code.call(mock);
  moveAll(code, "load", saved);
  leaveFrame(code);
  code.fixed("ret");
}

function savedRegisters({ kept, vectorLevel }: Protection, { isEmbedded }: Variant): Saved {
  const exists = (number: number): boolean => !isEmbedded || number < REGISTERS_IN_RV32E;
  // A register that has no bit in a register set always counts as kept.
  const isKeptFloat = (number: number): boolean => (floatRegister(number) & ~kept) === 0;
  return {
    general: GENERAL_SCRATCH.filter((number) => exists(number) && generalRegister(number) & kept),
    floats: vectorLevel === 0 ? [] : FLOAT_SCRATCH.filter(isKeptFloat),
    floatBytes: BYTES_PER_VECTOR_LEVEL * vectorLevel,
  };
}

function moveAll(code: Assembler, direction: Direction, { general, floats, floatBytes }: Saved): void {
  let offset = -HEADER_BYTES;
  for (const number of general) {
    offset -= SLOT_BYTES;
    code.move(direction, number, { base: S0, offset });
  }
  for (const number of floats) {
    offset -= SLOT_BYTES;
    code.moveFloat(direction, number, { base: S0, offset, size: floatBytes });
  }
}

function enterFrame(code: Assembler): void {
  code.markFramed();
  growStack(code, HEADER_BYTES);
  for (const { register, below } of headerSlots(code.variant)) {
    code.move("store", register, { base: SP, offset: HEADER_BYTES - below });
    code.frameRule({ kind: "saved", register, below });
  }
  code.addImmediate(S0, SP, HEADER_BYTES);
  code.frameRule({ kind: "frame", register: S0, distance: 0 });
}

function leaveFrame(code: Assembler): void {
  code.addImmediate(SP, S0, -HEADER_BYTES);
  code.frameRule({ kind: "frame", register: SP, distance: HEADER_BYTES });
  for (const { register, below } of headerSlots(code.variant)) {
    code.move("load", register, { base: SP, offset: HEADER_BYTES - below });
    code.frameRule({ kind: "restored", register });
  }
  restoreStack(code, HEADER_BYTES);
}

function headerSlots({ wordSize }: Variant): { register: number; below: number }[] {
  return HEADER_REGISTERS.map((register, index) => ({ register, below: (index + 1) * wordSize }));
}

/** Lowers the stack pointer from where it was on entry. */
function growStack(code: Assembler, bytes: number): void {
  code.addImmediate(SP, SP, -bytes);
  code.frameRule({ kind: "frame", register: SP, distance: bytes });
}

function restoreStack(code: Assembler, bytes: number): void {
  code.addImmediate(SP, SP, bytes);
  code.frameRule({ kind: "frame", register: SP, distance: 0 });
}

/** Pushes them last to first, through t0, which is saved by now. */
function copyStackArguments(code: Assembler, bytes: number): void {
  const { wordSize } = code.variant;
  code.constant(T1, bytes);
  code.add(T1, T1, S0);
  const again = code.place(code.newMark());
  code.addImmediate(T1, T1, -wordSize);
  code.addImmediate(SP, SP, -wordSize);
  code.move("load", T0, { base: T1, offset: 0 });
  code.move("store", T0, { base: SP, offset: 0 });
  code.jumpIf("bne", T1, S0, again);
}
