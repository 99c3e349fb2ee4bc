// Seams keep all their state in registers and on the stack. So they are safe in threads and signal
// handlers, and a `longjmp` out of a mock leaves nothing behind. Every call is matched by a return,
// as a CET shadow stack demands.
import { alignUp } from "../../src/support/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../common/architecture.js";
import { type Code, type Label, symbolText } from "../common/code.js";
import { hasRegister, registerRange } from "../common/instruction.js";
import { Assembler, type Saved, SAVED_SIZE } from "./assembler.js";
import { VECTOR_LEVEL, XMM0 } from "./registers.js";
import { R_X86_64 } from "./relocations.js";

const DWARF = { rbp: 6, rsp: 7, returnAddress: 16 };
/** Enough for any stack argument, a 512-bit vector included. */
const STACK_ALIGNMENT = 64;

export const seams: SeamWriter = {
  seam,
  realEntry,
  jump(_mode, to) {
    const code = new Assembler();
    code.branch("jmp", to);
    return code.finish();
  },
  alignment: 1,
  entryFrame: {
    stackRegister: DWARF.rsp,
    distance: 8,
    returnRegister: DWARF.returnAddress,
    returnSavedBelow: 8,
  },
};

function seam({ mock, fallback, twin, protection, indirect }: SeamPlan): Code {
  const code = new Assembler();
  if (indirect) landingPad(code);
  if (fallback) {
    code.referTo(
      `cmpq\t$0, ${symbolText(mock)}@GOTPCREL(%rip)`,
      [0x48, 0x83, 0x3d],
      R_X86_64.GOTPCREL,
      mock,
      [0],
    );
    code.branch("je", fallback);
  }
  if (twin) noteTwin(code, twin.own, twin.shared);
  if (protection) protectedCall(code, mock, protection);
  else code.branch("jmp", mock);
  return code.finish();
}

function realEntry({ real, twinFlag, message }: RealEntryPlan): Code {
  const code = new Assembler();
  landingPad(code);
  code.referTo(`cmpb\t$0, ${symbolText(twinFlag)}(%rip)`, [0x80, 0x3d], R_X86_64.PC32, twinFlag, [0]);
  code.branch("je", real);

  // write(2, message, length) as a system call, because libc may be absent or mocked.
  const { label, length } = message();
  code.referTo(`leaq\t${symbolText(label)}(%rip), %rsi`, [0x48, 0x8d, 0x35], R_X86_64.PC32, label);
  code.withImmediate(`movl\t$${length}, %edx`, [0xba], length);
  code.withImmediate("movl\t$2, %edi", [0xbf], 2);
  code.withImmediate("movl\t$1, %eax", [0xb8], 1);
  code.emit("syscall", [0x0f, 0x05]);
  code.emit("ud2", [0x0f, 0x0b]);
  return code.finish();
}

/** Needed where the object is marked for CET, and a no-op elsewhere. */
function landingPad(code: Assembler): void {
  code.emit("endbr64", [0xf3, 0x0f, 0x1e, 0xfa]);
}

/** %r11 is the only register that it needs, and that one is put back. */
function noteTwin(code: Assembler, own: Label, shared: Label): void {
  const alone = code.newMark();
  // Nothing lives below the stack pointer when a function is entered.
  code.emit("movq\t%r11, -8(%rsp)", [0x4c, 0x89, 0x5c, 0x24, 0xf8]);
  code.referTo(`leaq\t${symbolText(own)}(%rip), %r11`, [0x4c, 0x8d, 0x1d], R_X86_64.PC32, own);
  code.referTo(
    `cmpq\t${symbolText(shared)}@GOTPCREL(%rip), %r11`,
    [0x4c, 0x3b, 0x1d],
    R_X86_64.GOTPCREL,
    shared,
  );
  code.emit("movq\t-8(%rsp), %r11", [0x4c, 0x8b, 0x5c, 0x24, 0xf8]);
  code.shortJump("je", alone);
  code.referTo(`movb\t$1, ${symbolText(shared)}(%rip)`, [0xc6, 0x05], R_X86_64.PC32, shared, [1]);
  code.place(alone);
}

/** Calls the mock on an aligned stack, with a copy of the stack arguments, and restores the kept registers. */
function protectedCall(code: Assembler, mock: Label, protection: Protection): void {
  let saveArea = 0;
  const slots = savedRegisters(protection).map((register) => {
    saveArea += SAVED_SIZE[register.kind];
    return { register, offset: -saveArea };
  });
  const stackBytes = alignUp(protection.stackBytes, 8);

  code.markFramed();
  code.emit("pushq\t%rbp", [0x55]);
  code.frameRule({ kind: "frame", register: DWARF.rsp, distance: 16 });
  code.frameRule({ kind: "saved", register: DWARF.rbp, below: 16 });
  code.emit("movq\t%rsp, %rbp", [0x48, 0x89, 0xe5]);
  code.frameRule({ kind: "frame", register: DWARF.rbp, distance: 16 });
  code.withImmediate(`subq\t$${saveArea + stackBytes}, %rsp`, [0x48, 0x81, 0xec], saveArea + stackBytes);
  code.emit(`andq\t$-${STACK_ALIGNMENT}, %rsp`, [0x48, 0x83, 0xe4, -STACK_ALIGNMENT & 0xff]);
  for (const { register, offset } of slots) code.moveSaved("store", register, offset);
  if (stackBytes > 0) copyStackArguments(code, stackBytes);

  code.branch("call", mock);

  for (const { register, offset } of slots) code.moveSaved("load", register, offset);
  code.emit("leave", [0xc9]);
  code.frameRule({ kind: "frame", register: DWARF.rsp, distance: 8 });
  code.frameRule({ kind: "restored", register: DWARF.rbp });
  code.emit("ret", [0xc3]);
}

/** Pushes them last to first, into the room just made, counting down in %r11. */
function copyStackArguments(code: Assembler, bytes: number): void {
  code.withImmediate(`movl\t$${bytes}, %r11d`, [0x41, 0xbb], bytes);
  code.emit("addq\t%r11, %rsp", [0x4c, 0x01, 0xdc]);
  const again = code.place(code.newMark());
  code.emit("pushq\t8(%rbp,%r11)", [0x42, 0xff, 0x74, 0x1d, 0x08]);
  code.emit("subq\t$8, %r11", [0x49, 0x83, 0xeb, 0x08]);
  code.shortJump("jne", again);
}

function savedRegisters({ kept, vectorLevel }: Protection): Saved[] {
  const all = (kind: Saved["kind"], indices: number[]): Saved[] => indices.map((index) => ({ kind, index }));
  const general = registerRange(0, 15).filter((index) => hasRegister(kept, index));
  const vectors = registerRange(0, 15).filter((index) => hasRegister(kept, XMM0 + index));
  if (vectorLevel < VECTOR_LEVEL.avx512) {
    return [...all("general", general), ...all(vectorLevel === VECTOR_LEVEL.avx ? "ymm" : "xmm", vectors)];
  }
  return [
    ...all("general", general),
    ...all("zmm", [...vectors, ...registerRange(16, 31)]),
    ...all("mask", registerRange(0, 7)),
  ];
}
