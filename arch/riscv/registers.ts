// In a register set x5 to x31 have their own bits, and ra, sp, gp and tp share that of ra.
// fa0 and fa1 take two of the bits that this frees. Other floating-point registers have none.
import { registerRange, type Registers, registerSet } from "../common/instruction.js";

export const MODE = "riscv";

export const [ZERO, RA, SP, T0, T1, T2, S0, A0, A1, A7] = [0, 1, 2, 5, 6, 7, 8, 10, 11, 17] as const;
export const [FA0, FA1] = [10, 11] as const;

/** The bytes in a floating-point register that code uses, in steps of four. */
export const VECTOR_LEVEL = { single: 1, double: 2 } as const;
export const BYTES_PER_VECTOR_LEVEL = 4;

export const GENERAL_NAMES = [
  ...["zero", "ra", "sp", "gp", "tp"],
  ...numbered("t", 0, 2),
  ...numbered("s", 0, 1),
  ...numbered("a", 0, 7),
  ...numbered("s", 2, 11),
  ...numbered("t", 3, 6),
];

export const GENERAL_ARGUMENTS = registerRange(A0, A7);
/** t0, t2, a0 to a7, and t3 to t6. Not t1, which a `tail` and the linker's stubs overwrite. */
export const GENERAL_SCRATCH = [T0, T2, ...GENERAL_ARGUMENTS, ...registerRange(28, 31)];
/** ft0 to ft7, fa0 to fa7, and ft8 to ft11. */
export const FLOAT_SCRATCH = [...registerRange(0, 7), ...registerRange(10, 17), ...registerRange(28, 31)];

export const FLOAT_RESULT_BITS = [2, 3];

export function generalRegister(number: number): Registers {
  if (number === ZERO) return 0;
  return registerSet(number < T0 ? RA : number);
}

export function floatRegister(number: number): Registers {
  return number === FA0 || number === FA1 ? registerSet(FLOAT_RESULT_BITS[number - FA0]!) : 0;
}

function numbered(prefix: string, first: number, last: number): string[] {
  return registerRange(first, last).map((number) => prefix + number);
}
