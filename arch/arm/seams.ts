// Seams keep all their state in registers and on the stack. So they are safe in threads and
// interrupt handlers, and a `longjmp` out of a mock leaves nothing behind.
import { alignUp } from "../../src/support/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../common/architecture.js";
import type { Label } from "../common/code.js";
import { hasRegister, registerRange } from "../common/instruction.js";
import { Assembler } from "./assembler.js";
import { loadAddress, loadConstant, loadOptionalAddress } from "./loads.js";
import { IP, LR, PC, R0, R1, R4, R5, R6, R7, S0, SP, VECTOR_LEVEL } from "./registers.js";
import type { Variant } from "./variant.js";

const LOW_REGISTERS = registerRange(R0, R7);
const FRAME_BYTES = 4 * (LOW_REGISTERS.length + 1);

export function seamsFor(variant: Variant): SeamWriter {
  const write = (mode: string, body: (code: Assembler) => void): ReturnType<Assembler["finish"]> => {
    const code = new Assembler(mode, variant);
    body(code);
    return code.finish();
  };
  return {
    seam: (plan) => write(plan.mode, (code) => seam(code, plan)),
    realEntry: (plan) => write(plan.mode, (code) => realEntry(code, plan)),
    jump: (mode, to) => write(mode, (code) => jump(code, to)),
    alignment: 4,
    entryFrame: { stackRegister: SP, distance: 0, returnRegister: LR },
  };
}

function seam(code: Assembler, { mock, mockSlot, fallback, twin, protection }: SeamPlan): void {
  if (fallback) {
    const mocked = code.newMark();
    testForZero(code, () => loadOptionalAddress(code, R0, mock, mockSlot));
    code.branchIf("ne", mocked);
    jump(code, fallback);
    code.place(mocked);
    code.setDepth(0);
  }
  if (twin) noteTwin(code, twin.own, twin.shared);
  if (protection) protectedCall(code, mock, protection);
  else jump(code, mock);
}

/** A board has no portable way to print, and no flash to spare for a message per function. */
function realEntry(code: Assembler, { real, twinFlag }: RealEntryPlan): void {
  const ambiguous = code.newMark();
  testForZero(code, () => {
    loadAddress(code, R0, twinFlag, true);
    code.transfer("ldrb", R0, R0);
  });
  code.branchIf("ne", ambiguous);
  jump(code, real);
  code.place(ambiguous);
  code.setDepth(0);
  code.trap();
}

/** Reaches anywhere, in either instruction set. */
function jump(code: Assembler, label: Label): void {
  if (!code.isThumb || code.variant.hasWideJump) return code.branch(label);

  // No register is free, so the address goes through the stack: r1's slot is popped into pc.
  code.push([R0, R1]);
  loadAddress(code, R0, label, false);
  code.transferOnStack("str", R0, 4);
  if (code.variant.popChangesMode) return code.pop([R0, PC]);

  // Only an address that is even, and so A32, costs ip. A linker's stub for it would use that too.
  const isA32 = code.newMark();
  code.shift("lsls", R0, 31);
  code.branchIf("eq", isA32);
  code.pop([R0, PC]);
  code.place(isA32);
  code.setDepth(8);
  code.transferOnStack("ldr", R0, 4);
  code.move(IP, R0);
  code.pop([R0]);
  code.dropWord();
  code.branchTo(IP);
}

/** Sets the flags from what `load` puts in r0, and changes nothing else. */
function testForZero(code: Assembler, load: () => void): void {
  code.push([R0, R1]);
  load();
  code.withImmediate("cmp", R0, 0);
  code.pop([R0, R1]);
}

function noteTwin(code: Assembler, own: Label, shared: Label): void {
  const alone = code.newMark();
  code.push([R0, R1]);
  loadAddress(code, R0, shared, true);
  loadAddress(code, R1, own, true);
  code.subtract(R1, R0);
  code.branchIf("eq", alone);
  code.withImmediate("movs", R1, 1);
  code.transfer("strb", R1, R0);
  code.place(alone);
  code.pop([R0, R1]);
}

/**
 * Saves every scratch register, calls the mock with a copy of the stack arguments, writes its
 * result over the saved values, and restores them all. r7 points at the saved r0 meanwhile.
 */
function protectedCall(code: Assembler, mock: Label, { kept, vectorLevel, stackBytes }: Protection): void {
  code.markFramed();
  code.push([...LOW_REGISTERS, LR]);
  [R4, R5, R6, R7, LR].forEach((register, index) =>
    code.frameRule({ kind: "saved", register, below: 20 - 4 * index }),
  );
  code.move(R7, SP);
  code.frameRule({ kind: "frame", register: R7, distance: FRAME_BYTES });
  if (vectorLevel >= VECTOR_LEVEL.high) code.transferDoubles("vpush", 16, 31);
  if (vectorLevel >= VECTOR_LEVEL.low) code.transferSingles("vpush");
  code.move(R6, SP);
  copyStackArguments(code, alignUp(stackBytes, 4));

  // The mock keeps r4 for us.
  const keepsPredicate = code.variant.hasMve && vectorLevel >= VECTOR_LEVEL.low;
  if (keepsPredicate) code.movePredicate("vmrs", R4);
  code.call(mock);
  if (keepsPredicate) code.movePredicate("vmsr", R4);

  code.move(SP, R6);
  for (const register of registerRange(R0, 3)) {
    if (!hasRegister(kept, register)) code.transfer("str", register, R7, 4 * register);
  }
  if (vectorLevel >= VECTOR_LEVEL.low) {
    for (const single of registerRange(0, 15)) {
      if (!hasRegister(kept, S0 + single)) code.storeSingleOnStack(single, 4 * single);
    }
    code.transferSingles("vpop");
  }
  if (vectorLevel >= VECTOR_LEVEL.high) code.transferDoubles("vpop", 16, 31);
  leaveFrame(code);
}

/** After a tail call, the code to return to may be in the other instruction set. */
function leaveFrame(code: Assembler): void {
  if (code.variant.popChangesMode) return code.pop([...LOW_REGISTERS, PC]);
  code.transferOnStack("ldr", R4, FRAME_BYTES - 4);
  code.move(LR, R4);
  code.pop(LOW_REGISTERS);
  code.dropWord();
  code.branchTo(LR);
}

/** Aligns the stack and copies last to first, counting down in r4. */
function copyStackArguments(code: Assembler, bytes: number): void {
  loadConstant(code, R4, bytes);
  code.move(R5, SP);
  code.subtract(R5, R4);
  code.shift("lsrs", R5, 3);
  code.shift("lsls", R5, 3);
  code.move(SP, R5);
  if (bytes === 0) return;

  // Before ARMv6, Thumb has no `mov` between two low registers.
  code.addSmall(R1, R7, 0);
  code.withImmediate("adds", R1, FRAME_BYTES);
  const again = code.place(code.newMark());
  code.withImmediate("subs", R4, 4);
  code.transferIndexed("ldr", R0, R1, R4);
  code.transferIndexed("str", R0, R5, R4);
  code.branchIf("ne", again);
  code.transfer("ldr", R0, R7, 0);
  code.transfer("ldr", R1, R7, 4);
}
