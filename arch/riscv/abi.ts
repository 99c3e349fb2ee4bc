// The calling convention. Reference: RISC-V ELF psABI, "Procedure Calling Convention".
import type { Abi, ValueShape } from "../common/architecture.js";
import { type Registers, registerSet } from "../common/instruction.js";
import {
  A0,
  A1,
  FLOAT_RESULT_BITS,
  GENERAL_ARGUMENTS,
  GENERAL_SCRATCH,
  generalRegister,
  SP,
} from "./registers.js";
import type { Variant } from "./variant.js";

const GENERAL_RESULTS = [A0, A1];
/** A larger value is passed and returned in memory. */
const MOST_WORDS_IN_REGISTERS = 2;

export function abiFor({ wordSize }: Variant): Abi {
  const wordsOf = ({ size }: ValueShape): number => Math.ceil(size / wordSize);

  function resultRegisters(type: ValueShape): Registers {
    const words = wordsOf(type);
    const general = words > MOST_WORDS_IN_REGISTERS ? [] : GENERAL_RESULTS.slice(0, words);
    // Where floats go depends on the ABI's variant, so both places count.
    const hasFloats = type.leaves.some(({ kind }) => kind !== "integer");
    return registerSet(...general, ...(hasFloats ? FLOAT_RESULT_BITS : []));
  }

  function privateConvention(compiler: string, [, ...parameters]: ValueShape[]): string | undefined {
    const needed = parameters.reduce(
      (sum, type) => sum + Math.min(wordsOf(type), MOST_WORDS_IN_REGISTERS),
      0,
    );
    if (compiler !== "clang" || needed <= GENERAL_ARGUMENTS.length) return undefined;
    return "clang passes its later arguments in registers, and not on the stack";
  }

  return {
    scratch: registerSet(...GENERAL_SCRATCH, ...FLOAT_RESULT_BITS),
    arguments: registerSet(...GENERAL_ARGUMENTS, ...FLOAT_RESULT_BITS),
    resultClasses: [GENERAL_RESULTS, FLOAT_RESULT_BITS],
    resultRegisters,
    special: generalRegister(SP),
    helpers: /^(_?mcount|__riscv_(save|restore)_\d+|OUTLINED_FUNCTION_\d+)$/,
    baseVectorLevel: 0,
    gccAssumes: () => ({ keptRegisters: false, looseStack: false }),
    privateConvention,
  };
}
