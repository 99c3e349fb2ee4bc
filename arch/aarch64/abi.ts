// A register set has 32 bits, and this CPU has 64 registers. The set has those that results and
// addresses pass through. A seam saves the others without asking.
import { type Abi, isHomogeneous, type ValueShape } from "../architecture.js";
import { registerRange, type Registers, registerSet } from "../instruction.js";

export const MODE = "aarch64";
export const VECTOR_LEVEL = { neon: 1, sve: 2 } as const;

/** x0 to x13 are bits 0 to 13. x14, x15, x17 and x18 share the next. */
const [RARE, X16, X19, FRAME, V0] = [14, 15, 16, 26, 27];
const FLOAT_RESULTS = registerRange(V0, V0 + 3);
export const FRAME_REGISTERS = registerSet(FRAME);

export function generalRegister(number: number): Registers {
  if (number < RARE) return registerSet(number);
  if (number === 16) return registerSet(X16);
  if (number < 19) return registerSet(RARE);
  return registerSet(number < 29 ? X19 + number - 19 : FRAME);
}

export function vectorRegister(number: number): Registers {
  return number < FLOAT_RESULTS.length ? registerSet(V0 + number) : 0;
}

export const abi: Abi = {
  // The linker may overwrite x16 and x17 in any call, so nothing is kept there.
  scratch: registerSet(...registerRange(0, RARE), ...FLOAT_RESULTS),
  arguments: registerSet(...registerRange(0, 7), ...FLOAT_RESULTS),
  resultClasses: [[0, 1], FLOAT_RESULTS],
  resultRegisters,
  special: FRAME_REGISTERS,
  helpers: /^(_?mcount|OUTLINED_FUNCTION_\d+|__aarch64_(cas|swp|ld\w+)\d+_\w+|__call_indirect_x\d+)$/,
  baseVectorLevel: 0,
  gccAssumes: () => ({ keptRegisters: true, looseStack: false }),
};

/** AAPCS64, "Result Return". A large result goes to memory that x8 points at. */
function resultRegisters(type: ValueShape): Registers {
  if (isHomogeneous(type)) return registerSet(...FLOAT_RESULTS.slice(0, type.size / type.leaves[0]!.size));
  return type.size > 16 ? 0 : registerSet(...[0, 1].slice(0, Math.ceil(type.size / 8)));
}
