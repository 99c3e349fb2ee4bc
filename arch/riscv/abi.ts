// In a register set x5 to x31 have their own bits, and ra, sp, gp and tp share one. fa0 and fa1 take two that are left.
import type { Abi, ValueShape } from "../architecture.js";
import { registerRange, type Registers, registerSet } from "../instruction.js";

export interface Variant {
  wordSize: 4 | 8;
  /** RV32E has only x0 to x15. */
  isEmbedded: boolean;
  usesGot: boolean;
}

export const MODE = "riscv";
export const [ZERO, RA, SP, T0, T1, T2, S0, A0, A1] = [0, 1, 2, 5, 6, 7, 8, 10, 11] as const;
/** The bytes in a floating-point register that code uses, in steps of four. */
export const VECTOR_LEVEL = { single: 1, double: 2 } as const;

const numbered = (prefix: string, first: number, last: number): string[] =>
  registerRange(first, last).map((n) => prefix + n);
export const GENERAL_NAMES = [
  "zero",
  "ra",
  "sp",
  "gp",
  "tp",
  ...numbered("t", 0, 2),
  "s0",
  "s1",
  ...numbered("a", 0, 7),
  ...numbered("s", 2, 11),
  ...numbered("t", 3, 6),
];
/** Without t1, which a `tail` and the linker's stubs overwrite. */
export const GENERAL_SCRATCH = [T0, T2, ...registerRange(A0, 17), ...registerRange(28, 31)];
export const FLOAT_SCRATCH = [...registerRange(0, 7), ...registerRange(10, 17), ...registerRange(28, 31)];

const FLOAT_RESULTS = [2, 3];

export function generalRegister(number: number): Registers {
  return number === ZERO ? 0 : registerSet(number < T0 ? RA : number);
}

export function floatRegister(number: number): Registers {
  return number === A0 || number === A1 ? registerSet(FLOAT_RESULTS[number - A0]!) : 0;
}

export function abiFor({ wordSize }: Variant): Abi {
  const words = ({ size }: ValueShape): number => Math.ceil(size / wordSize);
  return {
    scratch: registerSet(...GENERAL_SCRATCH, ...FLOAT_RESULTS),
    arguments: registerSet(...registerRange(A0, 17), ...FLOAT_RESULTS),
    resultClasses: [[A0, A1], FLOAT_RESULTS],
    resultRegisters(type) {
      const general = words(type) > 2 ? 0 : registerSet(...[A0, A1].slice(0, words(type)));
      // Where floats go depends on the ABI's variant, so both places count.
      return type.leaves.some(({ kind }) => kind !== "integer")
        ? general | registerSet(...FLOAT_RESULTS)
        : general;
    },
    special: generalRegister(SP),
    helpers: /^(_?mcount|__riscv_(save|restore)_\d+|OUTLINED_FUNCTION_\d+)$/,
    baseVectorLevel: 0,
    gccAssumes: () => ({ keptRegisters: false, looseStack: false }),
    privateConvention(compiler, [, ...parameters]) {
      const needed = parameters.reduce((sum, type) => sum + Math.min(words(type), 2), 0);
      return compiler === "clang" && needed > 8
        ? "clang passes its later arguments in registers, and not on the stack"
        : undefined;
    },
  };
}
