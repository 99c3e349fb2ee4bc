// No register is free here, since a function may take arguments in all three scratch ones, and %ebx may not
// hold the GOT. So a seam borrows two, finds the GOT itself, and leaves with a `ret` to the address that it found.
import { alignUp } from "../../src/collections.js";
import type { Protection, RealEntryPlan, SeamPlan, SeamWriter } from "../architecture.js";
import { type Code, type Label, symbolText, wordBytes } from "../code.js";
import { hasRegister, registerRange } from "../instruction.js";
import { Assembler as WideAssembler, type Saved, SAVED_SIZE } from "../x86_64/assembler.js";
import { RAX, RCX, RDX, VECTOR_LEVEL, XMM0 } from "../x86_64/registers.js";
import { R_386 } from "./machine-code.js";

const DWARF = { esp: 4, ebp: 5, returnAddress: 8 };
const NAMES = ["eax", "ecx", "edx"];

class Assembler extends WideAssembler {
  protected override readonly framePointer = "ebp";

  /** The instruction leaves the stack `depth` bytes below the return address. */
  step(text: string, bytes: number[], depth: number): void {
    this.emit(text, bytes);
    this.frameRule({ kind: "frame", register: DWARF.esp, distance: 4 + depth });
  }

  /** `text` has a @ for the operand: the label's slot in the GOT, or with GOTOFF the label itself. */
  useGot(
    text: string,
    opcode: number[],
    type: "GOT" | "GOTOFF",
    label: Label,
    immediate: number[] = [],
  ): void {
    const fixup = {
      offset: opcode.length,
      type: type === "GOT" ? R_386.GOT32 : R_386.GOTOFF,
      label,
      addend: 0,
    };
    this.emit(
      text.replace("@", () => `${symbolText(label)}@${type}(%ecx)`),
      [...opcode, ...wordBytes(0), ...immediate],
      fixup,
    );
  }

  /** Makes room for a destination, saves %eax and %ecx, and puts the GOT in %ecx. GOTPC ignores its symbol, so any will do. */
  borrowRegisters(anyLabel: Label): void {
    const here = this.newMark();
    this.step("pushl\t%eax", [0x50], 4);
    this.step("pushl\t%eax", [0x50], 8);
    this.step("pushl\t%ecx", [0x51], 12);
    this.step(`call\t${this.nameOf(here)}`, [0xe8, 0, 0, 0, 0], 16);
    this.place(here);
    this.step("popl\t%ecx", [0x59], 12);
    this.emit("addl\t$_GLOBAL_OFFSET_TABLE_+1, %ecx", [0x81, 0xc1, ...wordBytes(3)], {
      offset: 2,
      type: R_386.GOTPC,
      label: anyLabel,
      addend: 0,
    });
  }

  /** Gives the registers back, and leaves the label's address on top of the stack. */
  aimAt(label: Label): void {
    this.useGot("movl\t@, %eax", [0x8b, 0x81], "GOT", label);
    this.emit("movl\t%eax, 8(%esp)", [0x89, 0x44, 0x24, 0x08]);
    this.step("popl\t%ecx", [0x59], 8);
    this.step("popl\t%eax", [0x58], 4);
  }

  /** If the last comparison found equality. Otherwise the registers are still borrowed. */
  leaveIfEqual(label: Label): void {
    const otherwise = this.newMark();
    this.shortJump("jne", otherwise);
    this.aimAt(label);
    this.step("ret", [0xc3], 12);
    this.place(otherwise);
  }
}

export const seams: SeamWriter = {
  seam,
  realEntry,
  jump(_mode, to) {
    const code = new Assembler();
    code.emit(`jmp\t${symbolText(to)}`, [0xe9, ...wordBytes(-4)], {
      offset: 1,
      type: R_386.PC32,
      label: to,
      addend: 0,
    });
    return code.finish();
  },
  alignment: 1,
  entryFrame: {
    stackRegister: DWARF.esp,
    distance: 4,
    returnRegister: DWARF.returnAddress,
    returnSavedBelow: 4,
  },
};

function seam({ mock, fallback, twin, protection }: SeamPlan): Code {
  const code = new Assembler();
  code.borrowRegisters(mock);
  if (fallback) {
    code.useGot("cmpl\t$0, @", [0x83, 0xb9], "GOT", mock, [0]);
    code.leaveIfEqual(fallback);
  }
  if (twin) {
    const alone = code.newMark();
    code.useGot("leal\t@, %eax", [0x8d, 0x81], "GOTOFF", twin.own);
    code.useGot("cmpl\t@, %eax", [0x3b, 0x81], "GOT", twin.shared);
    code.shortJump("je", alone);
    code.useGot("movb\t$1, @", [0xc6, 0x81], "GOTOFF", twin.shared, [1]);
    code.place(alone);
  }
  code.aimAt(mock);
  if (protection) protectedCall(code, protection);
  code.emit("ret", [0xc3]);
  return code.finish();
}

function realEntry({ real, twinFlag }: RealEntryPlan): Code {
  const code = new Assembler();
  code.borrowRegisters(twinFlag);
  code.useGot("cmpb\t$0, @", [0x80, 0xb9], "GOTOFF", twinFlag, [0]);
  code.leaveIfEqual(real);
  code.emit("ud2", [0x0f, 0x0b]);
  return code.finish();
}

/** Below %ebp: the mock's address, the stack pointer at the call, the three scratch registers, and the vectors. */
function protectedCall(code: Assembler, { kept, vectorLevel, stackBytes }: Protection): void {
  const vectors = savedVectors(kept, vectorLevel);
  let saveArea = 20;
  const slots = vectors.map((register) => ({ register, offset: -(saveArea += SAVED_SIZE[register.kind]) }));
  const argumentBytes = alignUp(stackBytes, 4);
  const moveGeneral = (register: number, stores: boolean): void => {
    const offset = -12 - 4 * register;
    const operands = [`%${NAMES[register]}`, `${offset}(%ebp)`];
    code.emit(`movl\t${(stores ? operands : operands.reverse()).join(", ")}`, [
      stores ? 0x89 : 0x8b,
      0x45 | (register << 3),
      offset & 0xff,
    ]);
  };

  code.markFramed();
  code.step("pushl\t(%esp)", [0xff, 0x34, 0x24], 8);
  code.emit("movl\t%ebp, 4(%esp)", [0x89, 0x6c, 0x24, 0x04]);
  code.frameRule({ kind: "saved", register: DWARF.ebp, below: 8 });
  code.emit("leal\t4(%esp), %ebp", [0x8d, 0x6c, 0x24, 0x04]);
  code.frameRule({ kind: "frame", register: DWARF.ebp, distance: 8 });
  const room = Math.max(128, saveArea + argumentBytes);
  code.withImmediate(`subl\t$${room}, %esp`, [0x81, 0xec], room);
  code.emit("andl\t$-64, %esp", [0x83, 0xe4, 0xc0]);
  for (const register of [RAX, RCX, RDX]) moveGeneral(register, true);
  for (const { register, offset } of slots) code.moveSaved("store", register, offset);
  if (argumentBytes > 0) {
    code.withImmediate(`movl\t$${argumentBytes}, %ecx`, [0xb9], argumentBytes);
    code.emit("addl\t%ecx, %esp", [0x01, 0xcc]);
    const again = code.place(code.newMark());
    code.emit("pushl\t4(%ebp,%ecx)", [0xff, 0x74, 0x0d, 0x04]);
    code.emit("subl\t$4, %ecx", [0x83, 0xe9, 0x04]);
    code.shortJump("jne", again);
    moveGeneral(RCX, false);
  }
  code.emit("movl\t%esp, -8(%ebp)", [0x89, 0x65, 0xf8]);
  code.emit("call\t*-4(%ebp)", [0xff, 0x55, 0xfc]);

  popAsTheMockDid(code);
  for (const register of [RAX, RCX, RDX]) if (hasRegister(kept, register)) moveGeneral(register, false);
  for (const { register, offset } of slots) code.moveSaved("load", register, offset);
  code.emit("addl\t-8(%ebp), %ebp", [0x03, 0x6d, 0xf8]);
  code.step("leave", [0xc9], 0);
  code.frameRule({ kind: "restored", register: DWARF.ebp });
}

/** Moves the return address and the caller's %ebp up by what the mock popped, and notes that amount. */
function popAsTheMockDid(code: Assembler): void {
  code.emit("movl\t%esp, %ecx", [0x89, 0xe1]);
  code.emit("subl\t-8(%ebp), %ecx", [0x2b, 0x4d, 0xf8]);
  code.emit("movl\t%ecx, -8(%ebp)", [0x89, 0x4d, 0xf8]);
  for (const offset of [4, 0]) {
    code.emit(`pushl\t${offset}(%ebp)`, [0xff, 0x75, offset]);
    code.emit(`popl\t${offset}(%ebp,%ecx)`, [0x8f, 0x44, 0x0d, offset]);
  }
}

function savedVectors(kept: number, level: number): Saved[] {
  const kind = ([undefined, "xmm", "ymm", "zmm"] as const)[level];
  const indices = registerRange(0, 7);
  const masks = level === VECTOR_LEVEL.avx512 ? indices.map((index): Saved => ({ kind: "mask", index })) : [];
  return kind
    ? [
        ...indices.filter((index) => hasRegister(kept, XMM0 + index)).map((index) => ({ kind, index })),
        ...masks,
      ]
    : [];
}
