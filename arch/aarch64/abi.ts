// The calling convention. Reference: AAPCS64, "The Base Procedure Call Standard".
import { type Abi, isHomogeneous, type ValueShape } from "../common/architecture.js";
import { registerRange, type Registers, registerSet } from "../common/instruction.js";
import { FLOAT_RESULT_BITS, FRAME_REGISTERS, GENERAL_SCRATCH_BITS, generalRegister } from "./registers.js";

const GENERAL_BYTES = 8;
const GENERAL_ARGUMENTS = registerRange(0, 7);
const GENERAL_RESULTS = [0, 1];

export const abi: Abi = {
  // The linker may overwrite x16 and x17 in any call, so nothing is kept there.
  scratch: registerSet(...GENERAL_SCRATCH_BITS, ...FLOAT_RESULT_BITS),
  arguments: registerSet(...GENERAL_ARGUMENTS, ...FLOAT_RESULT_BITS),
  resultAddress: generalRegister(8),
  resultClasses: [GENERAL_RESULTS, FLOAT_RESULT_BITS],
  resultRegisters,
  special: FRAME_REGISTERS,
  helpers: /^(_?mcount|OUTLINED_FUNCTION_\d+|__aarch64_(cas|swp|ld\w+)\d+_\w+|__call_indirect_x\d+)$/,
  registerOfThunk(name) {
    const number = /^__(?:call_indirect|llvm_slsblr_thunk)_x(\d+)$/.exec(name)?.[1];
    return number === undefined ? undefined : generalRegister(Number(number));
  },
  baseVectorLevel: 0,
  gccAssumes: () => ({ keptRegisters: true, looseStack: false }),
};

/** AAPCS64, "Result Return". A large result goes to memory that x8 points at. */
function resultRegisters(type: ValueShape): Registers {
  if (isHomogeneous(type)) {
    const members = type.size / type.leaves[0]!.size;
    return registerSet(...FLOAT_RESULT_BITS.slice(0, members));
  }
  const words = Math.ceil(type.size / GENERAL_BYTES);
  return words > GENERAL_RESULTS.length ? 0 : registerSet(...GENERAL_RESULTS.slice(0, words));
}
