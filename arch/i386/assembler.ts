// The few instructions that seams are made of, each as AT&T text and as bytes.
// Reference: Intel SDM volume 2, "Instruction Format".
import { type Label, symbolText, withTab, wordBytes } from "../common/code.js";
import { Assembler as WideAssembler } from "../x86_64/assembler.js";
import { WORD_BYTES } from "./abi.js";
import { FIELD_BYTES, R_386 as R } from "./relocations.js";

export const DWARF_REGISTER = { esp: 4, ebp: 5, returnAddress: 8 };

/** Instructions whose operands never vary. */
const FIXED = {
  "addl %ecx, %esp": [0x01, 0xcc],
  "addl -8(%ebp), %ebp": [0x03, 0x6d, 0xf8],
  "andl $-64, %esp": [0x83, 0xe4, 0xc0],
  "call *-4(%ebp)": [0xff, 0x55, 0xfc],
  "leal 4(%esp), %ebp": [0x8d, 0x6c, 0x24, 0x04],
  leave: [0xc9],
  "movl %eax, 8(%esp)": [0x89, 0x44, 0x24, 0x08],
  "movl %ebp, 4(%esp)": [0x89, 0x6c, 0x24, 0x04],
  "movl %ecx, -8(%ebp)": [0x89, 0x4d, 0xf8],
  "movl %esp, %ecx": [0x89, 0xe1],
  "movl %esp, -8(%ebp)": [0x89, 0x65, 0xf8],
  "popl %eax": [0x58],
  "popl %ecx": [0x59],
  "popl 0(%ebp,%ecx)": [0x8f, 0x44, 0x0d, 0x00],
  "popl 4(%ebp,%ecx)": [0x8f, 0x44, 0x0d, 0x04],
  "pushl %eax": [0x50],
  "pushl %ecx": [0x51],
  "pushl (%esp)": [0xff, 0x34, 0x24],
  "pushl 0(%ebp)": [0xff, 0x75, 0x00],
  "pushl 4(%ebp)": [0xff, 0x75, 0x04],
  "pushl 4(%ebp,%ecx)": [0xff, 0x74, 0x0d, 0x04],
  ret: [0xc3],
  "subl $4, %ecx": [0x83, 0xe9, 0x04],
  "subl -8(%ebp), %ecx": [0x2b, 0x4d, 0xf8],
  ud2: [0x0f, 0x0b],
};

/** With the GOT in %ecx, `F@GOT(%ecx)` is the slot that has the address of F, and `F@GOTOFF(%ecx)` is F itself. */
const FROM_GOT = {
  "cmpb $0, F@GOTOFF(%ecx)": { opcode: [0x80, 0xb9], type: R.GOTOFF, immediate: [0] },
  "cmpl $0, F@GOT(%ecx)": { opcode: [0x83, 0xb9], type: R.GOT32, immediate: [0] },
  "cmpl F@GOT(%ecx), %eax": { opcode: [0x3b, 0x81], type: R.GOT32, immediate: [] },
  "leal F@GOTOFF(%ecx), %eax": { opcode: [0x8d, 0x81], type: R.GOTOFF, immediate: [] },
  "movb $1, F@GOTOFF(%ecx)": { opcode: [0xc6, 0x81], type: R.GOTOFF, immediate: [1] },
  "movl F@GOT(%ecx), %eax": { opcode: [0x8b, 0x81], type: R.GOT32, immediate: [] },
};

/** What precedes the operand that varies, in the other instructions. */
const OPCODE = {
  addToEcx: [0x81, 0xc1],
  call: [0xe8],
  jmp: [0xe9],
  load: [0x8b],
  moveToEcx: [0xb9],
  store: [0x89],
  subtractFromEsp: [0x81, 0xec],
};

/** The ModR/M byte for %ebp plus a one-byte offset. The other register goes in bits 3 to 5. */
const NEAR_EBP = 0x45;
const SCRATCH_NAMES = ["%eax", "%ecx", "%edx"];

export class Assembler extends WideAssembler {
  protected override readonly framePointer = "ebp";

  fixed(text: keyof typeof FIXED): void {
    this.emit(withTab(text), FIXED[text]);
  }

  /** The next instruction finds the stack pointer `words` below the return address. */
  stackDepth(words: number): void {
    this.frameRule({ kind: "frame", register: DWARF_REGISTER.esp, distance: WORD_BYTES * (words + 1) });
  }

  jump(to: Label): void {
    const fixup = { offset: OPCODE.jmp.length, type: R.PC32, label: to, addend: 0 };
    this.emit(`jmp\t${symbolText(to)}`, [...OPCODE.jmp, ...wordBytes(-FIELD_BYTES)], fixup);
  }

  /**
   * Puts the address of the GOT in %ecx, with the stack `depth` words below the return address.
   * Only a call tells code its own address. GOTPC ignores its symbol, so any label will do.
   */
  findGot(depth: number, anyLabel: Label): void {
    const here = this.newMark();
    this.withImmediate(`call\t${this.nameOf(here)}`, OPCODE.call, 0);
    this.stackDepth(depth + 1);
    this.place(here);
    this.fixed("popl %ecx");
    this.stackDepth(depth);

    const bytesToField = this.offset - here.offset + OPCODE.addToEcx.length;
    const fixup = { offset: OPCODE.addToEcx.length, type: R.GOTPC, label: anyLabel, addend: 0 };
    this.emit(
      "addl\t$_GLOBAL_OFFSET_TABLE_+1, %ecx",
      [...OPCODE.addToEcx, ...wordBytes(bytesToField)],
      fixup,
    );
  }

  /** `label` takes the place of F. */
  fromGot(template: keyof typeof FROM_GOT, label: Label): void {
    const { opcode, type, immediate } = FROM_GOT[template];
    const text = withTab(template).replace("F@", () => `${symbolText(label)}@`);
    const fixup = { offset: opcode.length, type, label, addend: 0 };
    this.emit(text, [...opcode, ...wordBytes(0), ...immediate], fixup);
  }

  setEcx(value: number): void {
    this.withImmediate(`movl\t$${value}, %ecx`, OPCODE.moveToEcx, value);
  }

  growStack(bytes: number): void {
    this.withImmediate(`subl\t$${bytes}, %esp`, OPCODE.subtractFromEsp, bytes);
  }

  /** Moves %eax, %ecx or %edx to or from the slot at `offset` from the frame pointer. */
  moveScratch(direction: "store" | "load", register: number, offset: number): void {
    const [name, slot] = [SCRATCH_NAMES[register], `${offset}(%ebp)`];
    const operands = direction === "store" ? `${name}, ${slot}` : `${slot}, ${name}`;
    this.emit(`movl\t${operands}`, [...OPCODE[direction], NEAR_EBP | (register << 3), offset & 0xff]);
  }
}
