// The few instructions that seams are made of, each as text, as Thumb and as A32. The Thumb forms are
// all in v6-M, apart from `b.w`, `movw`, `movt` and the FPU's, which are used only where the file's CPU has them.
import { type Code, CodeBuilder, type Fixup, type Label, type Mark, symbolText } from "../common/code.js";
import { hasRegister, type Mode, registerSet } from "../common/instruction.js";
import { programCounter } from "./decode.js";
import { moveHalf, R_ARM, TO_SELF, Units } from "./encoding.js";
import { generalName, LR, PC, SP } from "./registers.js";
import { THUMB, type Variant } from "./variant.js";

const CONDITIONS = { eq: 0, ne: 1 };
const TRANSFERS = {
  ldr: { thumb: 0x6800, a32: 0xe5900000, scale: 4 },
  str: { thumb: 0x6000, a32: 0xe5800000, scale: 4 },
  ldrb: { thumb: 0x7800, a32: 0xe5d00000, scale: 1 },
  strb: { thumb: 0x7000, a32: 0xe5c00000, scale: 1 },
};

/** An operand that the linker fills in. */
export interface Symbolic {
  text: string;
  type: number;
  label: Label;
}

export class Assembler extends CodeBuilder {
  private readonly units: Units;
  readonly isThumb: boolean;
  private readonly literals: (() => void)[] = [];
  /** Bytes pushed since the start, for the unwinder. */
  private depth = 0;

  constructor(
    mode: Mode,
    readonly variant: Variant,
  ) {
    super(mode);
    this.units = new Units(variant.littleEndian);
    this.isThumb = mode === THUMB;
  }

  push(registers: number[]): void {
    const set = registerSet(...registers);
    const thumb = 0xb400 | (set & 0xff) | (hasRegister(set, LR) ? 0x100 : 0);
    this.instruction(`push\t${list(registers)}`, thumb, 0xe92d0000 | set);
    this.setDepth(this.depth + 4 * registers.length);
  }

  pop(registers: number[]): void {
    const set = registerSet(...registers);
    const thumb = 0xbc00 | (set & 0xff) | (hasRegister(set, PC) ? 0x100 : 0);
    this.instruction(`pop\t${list(registers)}`, thumb, 0xe8bd0000 | set);
    if (hasRegister(set, PC)) this.depth -= 4 * registers.length;
    else this.setDepth(this.depth - 4 * registers.length);
  }

  setDepth(bytes: number): void {
    this.depth = bytes;
    this.frameRule({ kind: "frame", register: SP, distance: bytes });
  }

  move(to: number, from: number): void {
    const thumb = 0x4600 | ((to & 8) << 4) | (from << 3) | (to & 7);
    this.instruction(`mov\t${generalName(to)}, ${generalName(from)}`, thumb, 0xe1a00000 | (to << 12) | from);
  }

  /** `value` is at most 255. */
  withImmediate(mnemonic: "movs" | "cmp" | "adds" | "subs", register: number, value: number): void {
    const [source, destination] = [register << 16, register << 12];
    const [thumb, a32] = {
      movs: [0x2000, 0xe3b00000 | destination],
      cmp: [0x2800, 0xe3500000 | source],
      adds: [0x3000, 0xe2900000 | source | destination],
      subs: [0x3800, 0xe2500000 | source | destination],
    }[mnemonic] as [number, number];
    this.instruction(`${mnemonic}\tr${register}, #${value}`, thumb | (register << 8) | value, a32 | value);
  }

  subtract(from: number, amount: number): void {
    const thumb = 0x1a00 | (amount << 6) | (from << 3) | from;
    this.instruction(
      `subs\tr${from}, r${from}, r${amount}`,
      thumb,
      0xe0500000 | (from << 16) | (from << 12) | amount,
    );
  }

  shift(mnemonic: "lsls" | "lsrs", register: number, bits: number): void {
    const thumb = (bits << 6) | (register << 3) | register;
    const a32 = 0xe1b00000 | (register << 12) | (bits << 7) | register;
    const [thumbRight, a32Right] = mnemonic === "lsrs" ? [0x0800, 0x20] : [0, 0];
    this.instruction(`${mnemonic}\tr${register}, r${register}, #${bits}`, thumb | thumbRight, a32 | a32Right);
  }

  /** `value` is at most 7. */
  addSmall(to: number, from: number, value: number): void {
    const thumb = 0x1c00 | (value << 6) | (from << 3) | to;
    this.instruction(
      `adds\tr${to}, r${from}, #${value}`,
      thumb,
      0xe2900000 | (from << 16) | (to << 12) | value,
    );
  }

  dropWord(): void {
    this.instruction("add\tsp, sp, #4", 0xb001, 0xe28dd004);
    this.setDepth(this.depth - 4);
  }

  transferOnStack(mnemonic: "ldr" | "str", register: number, offset: number): void {
    const thumb = (mnemonic === "ldr" ? 0x9800 : 0x9000) | (register << 8) | (offset / 4);
    const a32 = TRANSFERS[mnemonic].a32 | (SP << 16) | (register << 12) | offset;
    this.instruction(`${mnemonic}\tr${register}, [sp, #${offset}]`, thumb, a32);
  }

  transfer(mnemonic: keyof typeof TRANSFERS, register: number, base: number, offset = 0): void {
    const { thumb, a32, scale } = TRANSFERS[mnemonic];
    const text = `${mnemonic}\tr${register}, [r${base}, #${offset}]`;
    this.instruction(
      text,
      thumb | ((offset / scale) << 6) | (base << 3) | register,
      a32 | (base << 16) | (register << 12) | offset,
    );
  }

  transferIndexed(mnemonic: "ldr" | "str", register: number, base: number, index: number): void {
    const [thumb, a32] = mnemonic === "ldr" ? [0x5800, 0xe7900000] : [0x5000, 0xe7800000];
    const text = `${mnemonic}\tr${register}, [r${base}, r${index}]`;
    this.instruction(
      text,
      thumb | (index << 6) | (base << 3) | register,
      a32 | (base << 16) | (register << 12) | index,
    );
  }

  /** `first` and `last` number d registers. */
  transferDoubles(mnemonic: "vpush" | "vpop", first: number, last: number): void {
    const fields = ((first >> 4) << 22) | ((first & 15) << 12) | (2 * (last - first + 1));
    this.fpuInstruction(
      `${mnemonic}\t{d${first}-d${last}}`,
      (mnemonic === "vpush" ? 0xed2d0b00 : 0xecbd0b00) | fields,
    );
  }

  /** s0 to s15. As doubles, each pair would be stored the other way round on a big-endian CPU. */
  transferSingles(mnemonic: "vpush" | "vpop"): void {
    this.fpuInstruction(`${mnemonic}\t{s0-s15}`, mnemonic === "vpush" ? 0xed2d0a10 : 0xecbd0a10);
  }

  /** Copies MVE's predicate, the part of VPR that any code may use, to or from a register. */
  movePredicate(mnemonic: "vmrs" | "vmsr", register: number): void {
    const text = mnemonic === "vmrs" ? `vmrs\tr${register}, p0` : `vmsr\tp0, r${register}`;
    this.fpuInstruction(text, (mnemonic === "vmrs" ? 0xeefd0a10 : 0xeeed0a10) | (register << 12));
  }

  storeSingleOnStack(single: number, offset: number): void {
    const fields = ((single & 1) << 22) | ((single >> 1) << 12) | (offset / 4);
    this.fpuInstruction(`vstr\ts${single}, [sp, #${offset}]`, 0xed8d0a00 | fields);
  }

  branchIf(condition: keyof typeof CONDITIONS, to: Mark): void {
    this.emitLater(`b${condition}\t${this.nameOf(to)}`, this.isThumb ? 2 : 4, (offset) => {
      const distance = to.offset - programCounter(offset, this.mode);
      const code = CONDITIONS[condition];
      return this.encode(
        0xd000 | (code << 8) | ((distance >> 1) & 0xff),
        (code << 28) | 0x0a000000 | ((distance >> 2) & 0xffffff),
      );
    });
  }

  call(label: Label): void {
    const bytes = this.isThumb ? this.units.halfwords(...TO_SELF.thumbBl) : this.units.word(TO_SELF.a32Bl);
    this.relocated(`bl\t${symbolText(label)}`, bytes, this.isThumb ? R_ARM.THM_CALL : R_ARM.CALL, label);
  }

  /** Only where the CPU has a branch that reaches far: in A32, or with `b.w`. */
  branch(label: Label): void {
    const name = symbolText(label);
    if (this.isThumb)
      this.relocated(`b.w\t${name}`, this.units.halfwords(...TO_SELF.thumbB), R_ARM.THM_JUMP24, label);
    else this.relocated(`b\t${name}`, this.units.word(TO_SELF.a32B), R_ARM.JUMP24, label);
  }

  branchTo(register: number): void {
    this.instruction(`bx\t${generalName(register)}`, 0x4700 | (register << 3), 0xe12fff10 | register);
  }

  trap(): void {
    this.instruction(this.isThumb ? ".inst.n\t0xdefe" : ".inst\t0xe7f000f0", 0xdefe, 0xe7f000f0);
  }

  addProgramCounter(register: number): void {
    const text = this.isThumb ? `add\tr${register}, pc` : `add\tr${register}, pc, r${register}`;
    this.instruction(text, 0x4478 | register, 0xe08f0000 | (register << 12) | register);
  }

  /** With a relocation, `value` is its addend. */
  moveHalf(mnemonic: "movw" | "movt", register: number, value: number, symbolic?: Symbolic): void {
    const { thumb, a32 } = moveHalf(mnemonic, register, value);
    const bytes = this.isThumb ? this.units.halfwords(...thumb) : this.units.word(a32);
    this.emit(`${mnemonic}\tr${register}, #${symbolic?.text ?? value}`, bytes, fixupOf(symbolic));
  }

  /** One byte of an address, in Thumb. */
  withAddressByte(mnemonic: "movs" | "adds", register: number, symbolic: Symbolic): void {
    const bytes = this.units.halfwords((mnemonic === "movs" ? 0x2000 : 0x3000) | (register << 8));
    this.emit(`${mnemonic}\tr${register}, #${symbolic.text}`, bytes, fixupOf(symbolic));
  }

  /** Loads a word that goes after the code. `literal` says what it is, once its own offset is known. */
  loadLiteral(register: number, literal: (offset: number) => { value: number; symbolic?: Symbolic }): void {
    const mark = this.newMark();
    this.literals.push(() => {
      const { value, symbolic } = literal(this.place(mark).offset);
      this.emit(`.word\t${symbolic?.text ?? value}`, this.units.word(value), fixupOf(symbolic));
    });
    this.emitLater(`ldr\tr${register}, ${this.nameOf(mark)}`, this.isThumb ? 2 : 4, (offset) => {
      const distance = mark.offset - (programCounter(offset, this.mode) & ~3);
      return this.encode(
        0x4800 | (register << 8) | (distance >> 2),
        0xe59f0000 | (register << 12) | distance,
      );
    });
  }

  override finish(): Code {
    if (this.literals.length > 0) {
      if (this.offset % 4 !== 0) this.trap();
      this.startData();
      for (const emitLiteral of this.literals) emitLiteral();
    }
    return super.finish();
  }

  private instruction(text: string, thumb: number, a32: number): void {
    this.emit(text, this.encode(thumb, a32));
  }

  /** These have the same bits in both instruction sets. */
  private fpuInstruction(text: string, word: number): void {
    this.emit(text, this.isThumb ? this.units.halfwords(word >>> 16, word & 0xffff) : this.units.word(word));
  }

  private relocated(text: string, bytes: number[], type: number, label: Label): void {
    this.emit(text, bytes, { offset: 0, type, label, addend: 0 });
  }

  private encode(thumb: number, a32: number): number[] {
    return this.isThumb ? this.units.halfwords(thumb) : this.units.word(a32);
  }
}

function fixupOf(symbolic: Symbolic | undefined): Fixup | undefined {
  return symbolic && { offset: 0, type: symbolic.type, label: symbolic.label, addend: 0 };
}

function list(registers: number[]): string {
  return `{${registers.map(generalName).join(", ")}}`;
}
