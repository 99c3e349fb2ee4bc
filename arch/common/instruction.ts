// What the rest of objmock knows about an instruction, whatever its CPU and whether it was decoded
// from an object or read from assembly text.

/** A set of registers, in 32 bits. Each CPU says which bit is which. */
export type Registers = number;

export const ALL_REGISTERS: Registers = -1;

export function registerSet(...numbers: number[]): Registers {
  return numbers.reduce((set, number) => set | (1 << number), 0);
}

export function registerRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export function hasRegister(set: Registers, number: number): boolean {
  return (set & (1 << number)) !== 0;
}

export interface Effects {
  flow: "next" | "call" | "jump" | "return";
  conditional: boolean;
  reads: Registers;
  writes: Registers;
  /** The registers among `reads` that form a memory address. */
  dereferences: Registers;
  /** Bytes by which the stack grows. Infinity if that is not known and may include arguments. */
  stackGrowth: number;
  /** How much of the vector register file it uses, in the CPU's own steps. Zero is none. */
  vectorLevel: number;
  /** It works only at its own address. */
  pinned: boolean;
  role?: Role;
}

export type Role =
  /** A no-op, as assemblers use for alignment. */
  | "padding"
  /** Indirect branches must land on it. */
  | "landing-pad"
  | "frame-setup"
  /** It stores a register in the stack frame. */
  | "spill"
  /** It copies one register to another. */
  | "copy"
  /** It handles the upper half of a value that takes two registers. */
  | "upper-half"
  /** It adds the program counter to a register. */
  | "add-pc"
  /** We do not know what it does. */
  | "unknown";

export const NO_EFFECTS: Effects = {
  flow: "next",
  conditional: false,
  reads: 0,
  writes: 0,
  dereferences: 0,
  stackGrowth: 0,
  vectorLevel: 0,
  pinned: false,
  role: undefined,
};

export const UNKNOWN_EFFECTS: Effects = { ...NO_EFFECTS, pinned: true, role: "unknown" };

/** The instruction set in use, on CPUs that have more than one. */
export type Mode = string;

export interface DecodedInstruction {
  address: number;
  size: number;
  mode: Mode;
  effects: Effects;
  /** Where a direct branch goes, going by its bytes alone. */
  branchesTo: number | undefined;
  /** An address that it computes from the program counter, and whether it then reads from there. */
  mentions: { address: number; loads: boolean } | undefined;
}
