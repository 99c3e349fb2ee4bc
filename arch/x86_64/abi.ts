import type { Abi, ValueShape } from "../common/architecture.js";
import { registerRange, type Registers, registerSet } from "../common/instruction.js";
import { R11, RAX, RCX, RDI, RDX, REGISTERS, RSI, RSP, VECTOR_LEVEL, XMM0, XMM1 } from "./registers.js";

const INTEGER_RESULTS = [RAX, RDX];
const FLOAT_RESULTS = [XMM0, XMM1];

export const abi: Abi = {
  scratch: registerSet(RAX, RCX, RDX, RSI, RDI, ...registerRange(8, R11), ...registerRange(XMM0, XMM0 + 15)),
  arguments: registerSet(RDI, RSI, RDX, RCX, 8, 9, ...registerRange(XMM0, XMM0 + 7)),
  resultClasses: [INTEGER_RESULTS, FLOAT_RESULTS],
  resultRegisters,
  special: registerSet(RSP),
  helpers: /^(_?mcount|__fentry__|__morestack.*|__x86_return_thunk)$/,
  registerOfThunk,
  baseVectorLevel: VECTOR_LEVEL.sse,
  gccAssumes: () => ({ keptRegisters: true, looseStack: true }),
};

export function registerOfThunk(name: string): Registers | undefined {
  const register = /^__(?:x86_indirect_thunk|llvm_retpoline|llvm_lvi_thunk)_(?:nt_)?(\w+)$/.exec(name)?.[1];
  const number = REGISTERS.get(register ?? "")?.number;
  return number === undefined ? undefined : registerSet(number);
}

/** psABI, "Parameter Passing": each eight bytes of a small value go in the next register of their class. */
function resultRegisters({ size, leaves }: ValueShape): Registers {
  const [only] = leaves.length === 1 ? leaves : [];
  if (only?.kind === "extended-float") return 0;
  if (only && only.kind !== "integer" && only.size === size) return registerSet(XMM0);
  // The caller provides the memory, and gets its address back.
  if (size > 16) return registerSet(RAX);

  const integers = [...INTEGER_RESULTS];
  const floats = [...FLOAT_RESULTS];
  let registers = 0;
  for (let start = 0; start < size; start += 8) {
    const inside = leaves.filter((leaf) => leaf.offset < start + 8 && leaf.offset + leaf.size > start);
    if (inside.length === 0) continue;
    const queue = inside.some((leaf) => leaf.kind === "integer") ? integers : floats;
    registers |= registerSet(queue.shift()!);
  }
  return registers;
}
