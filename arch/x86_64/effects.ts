// What an instruction does, from its mnemonic and its operands in Intel order (destination first).
// Decoded objects and assembly files both come through here, so they get the same answers.
import { remembered } from "../../src/support/collections.js";
import { parseInteger } from "../../src/support/operands.js";
import { type Effects, NO_EFFECTS, type Registers, registerSet, type Role } from "../common/instruction.js";
import { R11, RAX, RBP, RBX, RCX, RDX, REGISTERS, RSI, RSP, XMM0 } from "./registers.js";

export interface Operand {
  /** The register that it is, or those in its address. */
  registers: Registers;
  isMemory: boolean;
  isByte: boolean;
  vectorLevel: number;
  /** An immediate, or the displacement of an address. */
  value: number | undefined;
}

const READS_ONLY =
  /^(cmp|test|bt|push|nop|v?u?comis[sd]|v?ptest|vtestp[sd]|k(or)?test.|out|prefetch.*|verr|verw)$/;
const OVERWRITES =
  /^(mov|lea$|pop|set|cvt|v|k|bs[fr]|[lt]zcnt|pshuf[dhl]|sqrt|round|rcp|rsqrt|pmov|pextr|extractps|pabs|andn$|bextr|bls|bzhi|pdep|pext|rorx|s[ah][lr]x|mulx|rdrand|rdseed|in$)/;
const ACCUMULATES = /^(vfn?m|vpdp|vpternlog|vperm[it]2)/;
/** With one register on both sides, the result does not depend on its value. */
const CLEARS = /^v?(p?xor|sub$|sbb|psub|pcmpeq)/;
const BYTE_OPERAND = /^(byte|[a-d][lh]|[sd]il|[sb]pl|r\d+b)$/i;
const WRITES_TWO = /^(xchg|xadd|mulx)$/;

const IMPLICIT: [mnemonics: RegExp, reads: number[], writes: number[]][] = [
  [/^(cbw|cwde|cdqe|cbtw|cwtl|cltq|lahf|xlatb?|xbegin)$/, [RAX], [RAX]],
  [/^(cwd|cdq|cqo|cwtd|cltd|cqto)$/, [RAX], [RDX]],
  [/^cmpxchg$/, [RAX], [RAX]],
  [/^cmpxchg(8|16)b$/, [RAX, RDX, RBX, RCX], [RAX, RDX]],
  [/^cpuid$/, [RAX], [RAX, RBX, RCX, RDX]],
  [/^(rdtsc|rdmsr|rdpmc|xgetbv|rdpkru)$/, [], [RAX, RDX]],
  [/^rdtscp$/, [], [RAX, RCX, RDX]],
  [/^(syscall|int)$/, [RAX], [RAX, RCX, R11]],
  [/^lods[bwdlq]?$/, [RSI], [RAX, RSI]],
  [/^v?pcmp[ei]strm$/, [], [XMM0]],
  [/^mulx$/, [RDX], []],
];

const implicitOf = new Map<string, typeof IMPLICIT>();

export function describe(mnemonic: string, operands: Operand[], wordSize: number): Effects {
  const [first, second] = operands;
  const mentioned = union(operands);
  const effects: Effects = {
    ...NO_EFFECTS,
    reads: mentioned,
    dereferences: mnemonic === "lea" ? 0 : union(operands.filter((operand) => operand.isMemory)),
    vectorLevel: Math.max(0, ...operands.map((operand) => operand.vectorLevel)),
  };

  if (mnemonic === "nop" || mnemonic === "int3") return { ...NO_EFFECTS, role: "padding" };
  if (mnemonic.startsWith("endbr")) return { ...NO_EFFECTS, role: "landing-pad" };
  if (mnemonic === "call") return { ...effects, flow: "call", pinned: true };
  if (/^(i?ret|sysret)/.test(mnemonic)) return { ...effects, flow: "return" };
  if (/^(j|loop)/.test(mnemonic)) return { ...effects, flow: "jump", conditional: mnemonic !== "jmp" };

  if (/^(i?div|mul)$/.test(mnemonic) || (mnemonic === "imul" && !second)) {
    effects.reads |= registerSet(RAX);
    // The byte forms leave both halves of their result in ax.
    effects.writes = first?.isByte ? registerSet(RAX) : registerSet(RAX, RDX);
  } else if (first && !first.isMemory && !READS_ONLY.test(mnemonic)) {
    const sources = operands.slice(1);
    const overwrites = OVERWRITES.test(mnemonic) && !ACCUMULATES.test(mnemonic);
    effects.writes = first.registers;
    if (overwrites || (mnemonic === "imul" && operands.length === 3)) effects.reads = union(sources);
    if (CLEARS.test(mnemonic) && isOneRegister(operands.slice(-2))) effects.reads = 0;
  }
  if (WRITES_TWO.test(mnemonic) && second && !second.isMemory) effects.writes |= second.registers;
  // Compilers push any register to align the stack, so a push is no sign that its value matters.
  if (mnemonic === "push" && !first?.isMemory) effects.reads = 0;

  const implicit = remembered(implicitOf, mnemonic, () => IMPLICIT.filter(([names]) => names.test(mnemonic)));
  for (const [, reads, writes] of implicit) {
    effects.reads |= registerSet(...reads);
    effects.writes |= registerSet(...writes);
  }
  effects.stackGrowth = stackGrowth(mnemonic, first, second, wordSize);
  effects.role = roleOf(mnemonic, first, second);
  return effects;
}

/** `names` are the words in the operand that may be registers. */
export function operandFrom(names: string[], isMemory: boolean, value: number | undefined): Operand {
  const operand: Operand = {
    registers: 0,
    isMemory,
    isByte: names.some((name) => BYTE_OPERAND.test(name)),
    vectorLevel: 0,
    value,
  };
  for (const name of names) {
    const register = REGISTERS.get(name.toLowerCase());
    if (register?.number !== undefined) operand.registers |= registerSet(register.number);
    operand.vectorLevel = Math.max(operand.vectorLevel, register?.vectorLevel ?? 0);
  }
  return operand;
}

export function intelOperand(text: string): Operand {
  return operandFrom(
    text.match(/[\w.$]+/g) ?? [],
    /\[|\bptr\b/i.test(text),
    parseInteger(text) ?? stackOffset(text),
  );
}

/** The number in `[esp - 8]`, `-8[esp]` or `-8(%esp)`. */
export function stackOffset(text: string): number | undefined {
  const [found, before, after] = /^([-\w]*)[[(]%?[er]sp\s*([-+]\s*\w+)?[\])]$/.exec(text) ?? [];
  return found ? parseInteger(after ?? (before || "0")) : undefined;
}

/** A `sub` of a register is `alloca`. It counts as nothing, since arguments are pushed after it. */
function stackGrowth(
  mnemonic: string,
  first: Operand | undefined,
  second: Operand | undefined,
  wordSize: number,
): number {
  if (/^pushf?[qld]?$/.test(mnemonic)) return wordSize;
  if (/^popf?[qld]?$/.test(mnemonic)) return -wordSize;
  if (/^(enter|pusha[ld]?)$/.test(mnemonic)) return Infinity;
  if (!isRegister(first, RSP) || !second) return 0;
  if (mnemonic === "lea" && second.registers === registerSet(RSP)) return -(second.value ?? -Infinity);
  if (second.registers !== 0) return 0;
  // A negative immediate may be written as an unsigned one.
  const amount = second.value === undefined ? undefined : second.value | 0;
  if (mnemonic === "sub") return amount ?? Infinity;
  if (mnemonic === "add") return -(amount ?? 0);
  return 0;
}

function roleOf(mnemonic: string, first: Operand | undefined, second: Operand | undefined): Role | undefined {
  if (/^(adc|sbb|shld|shrd)$/.test(mnemonic)) return "upper-half";
  if (!/^v?mov/.test(mnemonic) || !first || !second || second.isMemory || second.registers === 0)
    return undefined;
  if (isRegister(first, RBP) && isRegister(second, RSP)) return "frame-setup";
  if (!first.isMemory) return "copy";
  return first.registers === registerSet(RBP) ? "spill" : undefined;
}

function isRegister(operand: Operand | undefined, number: number): boolean {
  return operand !== undefined && !operand.isMemory && operand.registers === registerSet(number);
}

function isOneRegister([a, b]: Operand[]): boolean {
  return a !== undefined && b !== undefined && !a.isMemory && !b.isMemory && a.registers === b.registers;
}

function union(operands: Operand[]): Registers {
  return operands.reduce((set, operand) => set | operand.registers, 0);
}
