// The calling convention. Registers have the names and numbers of x86_64: RAX is %eax here.
import type { Abi, ValueShape } from "../common/architecture.js";
import { registerRange, type Registers, registerSet } from "../common/instruction.js";
import { registerOfThunk } from "../x86_64/abi.js";
import { RAX, RCX, RDX, RSP, XMM0, XMM1 } from "../x86_64/registers.js";

export const WORD_BYTES = 4;
export const GENERAL_SCRATCH = [RAX, RCX, RDX];
export const VECTOR_COUNT = 8;

const GENERAL_RESULTS = [RAX, RDX];
const VECTOR_RESULTS = [XMM0, XMM1];

export const abi: Abi = {
  scratch: registerSet(...GENERAL_SCRATCH, ...registerRange(XMM0, XMM0 + VECTOR_COUNT - 1)),
  arguments: 0,
  argumentsOfStatics: registerSet(...GENERAL_SCRATCH),
  resultClasses: [GENERAL_RESULTS, VECTOR_RESULTS],
  resultRegisters,
  special: registerSet(RSP),
  helpers: /^(_?mcount|__fentry__|__morestack.*|__x86_return_thunk|__(x86|i686)\.get_pc_thunk\.\w+)$/,
  registerOfThunk,
  baseVectorLevel: 0,
  gccAssumes: () => ({ keptRegisters: true, looseStack: true }),
};

function resultRegisters({ size, composite, leaves: [first] }: ValueShape): Registers {
  // A struct is returned in memory, and %eax has its address.
  if (composite) return registerSet(RAX);
  if (first?.kind === "vector") return registerSet(XMM0);
  if (first?.kind === "integer")
    return registerSet(...GENERAL_RESULTS.slice(0, Math.ceil(size / WORD_BYTES)));
  // Floats come back on the x87 stack, which no seam touches.
  return 0;
}
