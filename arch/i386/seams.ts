// No register is free here, since a function may take arguments in all three scratch ones, and %ebx may not
// hold the GOT. So a seam borrows two, finds the GOT itself, and leaves with a `ret` to the address that it found.
import { alignUp } from "../../src/support/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../common/architecture.js";
import type { Code, Label } from "../common/code.js";
import { hasRegister, registerRange } from "../common/instruction.js";
import { type Saved, SAVED_SIZE } from "../x86_64/assembler.js";
import { RCX, VECTOR_LEVEL, XMM0 } from "../x86_64/registers.js";
import { GENERAL_SCRATCH, VECTOR_COUNT, WORD_BYTES } from "./abi.js";
import { Assembler, DWARF_REGISTER } from "./assembler.js";

/** The words below the return address while registers are borrowed: a destination, %eax and %ecx. */
const BORROWED_WORDS = 3;

// The frame of a protected call:
//
//     4(%ebp)  the return address, with the stack arguments above it
//     0(%ebp)  the caller's %ebp
//    -4(%ebp)  the mock's address
//    -8(%ebp)  the stack pointer at the call; afterwards, how many bytes the mock popped
//   -12(%ebp)  %eax, and below it %ecx, %edx and the vectors
const FIRST_SCRATCH_SLOT = -12;
const BYTES_ABOVE_VECTORS = 20;
const SMALLEST_FRAME = 128;

const VECTOR_KINDS: Record<number, Saved["kind"]> = {
  [VECTOR_LEVEL.sse]: "xmm",
  [VECTOR_LEVEL.avx]: "ymm",
  [VECTOR_LEVEL.avx512]: "zmm",
};

export const seams: SeamWriter = {
  seam,
  realEntry,
  jump(_mode, to) {
    const code = new Assembler();
    code.jump(to);
    return code.finish();
  },
  alignment: 1,
  entryFrame: {
    stackRegister: DWARF_REGISTER.esp,
    distance: WORD_BYTES,
    returnRegister: DWARF_REGISTER.returnAddress,
    returnSavedBelow: WORD_BYTES,
  },
};

function seam({ mock, fallback, twin, protection }: SeamPlan): Code {
  const code = new Assembler();
  borrowRegisters(code, mock);
  if (fallback) {
    code.fromGot("cmpl $0, F@GOT(%ecx)", mock);
    leaveIfEqual(code, fallback);
  }
  if (twin) {
    const alone = code.newMark();
    code.fromGot("leal F@GOTOFF(%ecx), %eax", twin.own);
    code.fromGot("cmpl F@GOT(%ecx), %eax", twin.shared);
    code.shortJump("je", alone);
    code.fromGot("movb $1, F@GOTOFF(%ecx)", twin.shared);
    code.place(alone);
  }
  aimAt(code, mock);
  if (protection) protectedCall(code, protection);
  code.fixed("ret");
  return code.finish();
}

function realEntry({ real, twinFlag }: RealEntryPlan): Code {
  const code = new Assembler();
  borrowRegisters(code, twinFlag);
  code.fromGot("cmpb $0, F@GOTOFF(%ecx)", twinFlag);
  leaveIfEqual(code, real);
  code.fixed("ud2");
  return code.finish();
}

/** Makes room for a destination, saves %eax and %ecx, and puts the GOT in %ecx. */
function borrowRegisters(code: Assembler, anyLabel: Label): void {
  code.fixed("pushl %eax");
  code.stackDepth(1);
  code.fixed("pushl %eax");
  code.stackDepth(2);
  code.fixed("pushl %ecx");
  code.stackDepth(BORROWED_WORDS);
  code.findGot(BORROWED_WORDS, anyLabel);
}

/** Gives the registers back, and leaves the label's address on top of the stack. */
function aimAt(code: Assembler, label: Label): void {
  code.fromGot("movl F@GOT(%ecx), %eax", label);
  code.fixed("movl %eax, 8(%esp)");
  code.fixed("popl %ecx");
  code.stackDepth(2);
  code.fixed("popl %eax");
  code.stackDepth(1);
}

/** Goes to `label` if the last comparison found equality. Otherwise the registers are still borrowed. */
function leaveIfEqual(code: Assembler, label: Label): void {
  const otherwise = code.newMark();
  code.shortJump("jne", otherwise);
  aimAt(code, label);
  code.fixed("ret");
  code.stackDepth(BORROWED_WORDS);
  code.place(otherwise);
}

/** Calls the address on top of the stack with a copy of the stack arguments, and restores the kept registers. */
function protectedCall(code: Assembler, protection: Protection): void {
  let savedBytes = BYTES_ABOVE_VECTORS;
  const vectorSlots = savedVectors(protection).map((register) => {
    savedBytes += SAVED_SIZE[register.kind];
    return { register, offset: -savedBytes };
  });
  const keptScratch = GENERAL_SCRATCH.filter((register) => hasRegister(protection.kept, register));
  const argumentBytes = alignUp(protection.stackBytes, WORD_BYTES);

  enterFrame(code, Math.max(SMALLEST_FRAME, savedBytes + argumentBytes));
  for (const register of GENERAL_SCRATCH) code.moveScratch("store", register, scratchSlot(register));
  for (const { register, offset } of vectorSlots) code.moveSaved("store", register, offset);
  if (argumentBytes > 0) copyStackArguments(code, argumentBytes);
  code.fixed("movl %esp, -8(%ebp)");
  code.fixed("call *-4(%ebp)");

  popAsTheMockDid(code);
  for (const register of keptScratch) code.moveScratch("load", register, scratchSlot(register));
  for (const { register, offset } of vectorSlots) code.moveSaved("load", register, offset);
  leaveFrame(code);
}

function scratchSlot(register: number): number {
  return FIRST_SCRATCH_SLOT - WORD_BYTES * register;
}

function savedVectors({ kept, vectorLevel }: Protection): Saved[] {
  const kind = VECTOR_KINDS[vectorLevel];
  if (!kind) return [];
  const indices = registerRange(0, VECTOR_COUNT - 1);
  const vectors = indices.filter((index) => hasRegister(kept, XMM0 + index));
  const masks = vectorLevel === VECTOR_LEVEL.avx512 ? indices : [];
  return [
    ...vectors.map((index): Saved => ({ kind, index })),
    ...masks.map((index): Saved => ({ kind: "mask", index })),
  ];
}

/** The mock's address is where the caller's %ebp belongs, so it moves down a word first. */
function enterFrame(code: Assembler, bytes: number): void {
  code.markFramed();
  code.fixed("pushl (%esp)");
  code.stackDepth(2);
  code.fixed("movl %ebp, 4(%esp)");
  code.frameRule({ kind: "saved", register: DWARF_REGISTER.ebp, below: 2 * WORD_BYTES });
  code.fixed("leal 4(%esp), %ebp");
  code.frameRule({ kind: "frame", register: DWARF_REGISTER.ebp, distance: 2 * WORD_BYTES });
  code.growStack(bytes);
  code.fixed("andl $-64, %esp");
}

/** Pushes them last to first, so that the first ends up at the aligned address. */
function copyStackArguments(code: Assembler, bytes: number): void {
  code.setEcx(bytes);
  code.fixed("addl %ecx, %esp");
  const again = code.place(code.newMark());
  code.fixed("pushl 4(%ebp,%ecx)");
  code.fixed("subl $4, %ecx");
  code.shortJump("jne", again);
  code.moveScratch("load", RCX, scratchSlot(RCX));
}

/** Moves the return address and the caller's %ebp up by what the mock popped, and notes that amount. */
function popAsTheMockDid(code: Assembler): void {
  code.fixed("movl %esp, %ecx");
  code.fixed("subl -8(%ebp), %ecx");
  code.fixed("movl %ecx, -8(%ebp)");
  code.fixed("pushl 4(%ebp)");
  code.fixed("popl 4(%ebp,%ecx)");
  code.fixed("pushl 0(%ebp)");
  code.fixed("popl 0(%ebp,%ecx)");
}

/** It leaves by the two words that `popAsTheMockDid` moved. */
function leaveFrame(code: Assembler): void {
  code.fixed("addl -8(%ebp), %ebp");
  code.fixed("leave");
  code.stackDepth(0);
  code.frameRule({ kind: "restored", register: DWARF_REGISTER.ebp });
}
