import { type Abi, isHomogeneous, type ValueShape } from "../common/architecture.js";
import { registerRange, type Registers, registerSet } from "../common/instruction.js";
import { LR, PC, R0, R1, REGISTERS, S0, SP, VECTOR_LEVEL } from "./registers.js";
import { THUMB, type Variant } from "./variant.js";

const CORE_ARGUMENTS = registerRange(R0, 3);
const FLOAT_ARGUMENTS = registerRange(S0, S0 + 15);

export function abiFor({ hardFloat, hasFpu, hasThumb2 }: Variant): Abi {
  return {
    // ip is scratch too, but the linker may overwrite it in any call, so nothing is kept there.
    scratch: registerSet(...CORE_ARGUMENTS, ...FLOAT_ARGUMENTS),
    arguments: registerSet(...CORE_ARGUMENTS, ...(hardFloat ? FLOAT_ARGUMENTS : [])),
    resultClasses: hardFloat ? [[R0, R1], FLOAT_ARGUMENTS] : [[R0, R1]],
    resultRegisters: (type, variadic) => resultRegisters(type, hardFloat && !variadic),
    special: registerSet(SP, LR, PC),
    link: registerSet(LR),
    helpers: /^(__gnu_thumb1_case_\w+|__aeabi_read_tp|__gnu_mcount_nc|__aeabi_c[fd]r?cmp\w+)$/,
    registerOfThunk(name) {
      const register = /^(?:_call_via|__llvm_slsblr_thunk_(?:arm|thumb))_(\w+)$/.exec(name)?.[1];
      return REGISTERS.get(register ?? "")?.set;
    },
    baseVectorLevel: hardFloat && hasFpu ? VECTOR_LEVEL.low : 0,
    // gcc turns -fipa-ra off for Thumb-1, and always aligns the stack for a call.
    gccAssumes: (mode) => ({ keptRegisters: hasThumb2 || mode !== THUMB, looseStack: false }),
    privateConvention(compiler, values) {
      const hasFloats = values.some(({ leaves }) => leaves.some((leaf) => leaf.kind !== "integer"));
      if (compiler !== "clang" || !hasFpu || hardFloat || !hasFloats) return undefined;
      return "clang passes its floating-point values in FPU registers, against -mfloat-abi=softfp";
    },
  };
}

/** AAPCS32, "Result Return". */
function resultRegisters(type: ValueShape, inFpu: boolean): Registers {
  const words = Math.ceil(type.size / 4);
  if (inFpu && isHomogeneous(type)) return registerSet(...FLOAT_ARGUMENTS.slice(0, words));
  // A larger composite goes to memory that the caller provides.
  if (type.composite && words > 1) return 0;
  return registerSet(...CORE_ARGUMENTS.slice(0, words));
}
