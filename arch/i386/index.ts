// i386 has the instructions of x86_64, and shares that folder's decoding. It differs in this:
//
//   - A relocation's addend is in the instruction.
//   - Code cannot address data relative to itself, and a PLT works only if %ebx holds the GOT.
//   - A function may pop some of its arguments, as one that returns a struct does.
//   - An optimiser passes the arguments of a static in registers, which a mock does not expect.
//
// Reference: System V i386 psABI, "Function Calling Sequence" and "Relocation Types".
import type { Abi, Architecture, ValueShape } from "../architecture.js";
import { registerRange, type Registers, registerSet } from "../instruction.js";
import { X86Syntax } from "../x86_64/assembly.js";
import { RAX, RCX, RDX, RSP, XMM0, XMM1 } from "../x86_64/registers.js";
import { machineCode } from "./machine-code.js";
import { seams } from "./seams.js";

const abi: Abi = {
  scratch: registerSet(RAX, RCX, RDX, ...registerRange(XMM0, XMM0 + 7)),
  arguments: 0,
  argumentsOfStatics: registerSet(RAX, RCX, RDX),
  resultClasses: [
    [RAX, RDX],
    [XMM0, XMM1],
  ],
  resultRegisters,
  special: registerSet(RSP),
  helpers: /^(_?mcount|__fentry__|__morestack.*|__x86_return_thunk|__(x86|i686)\.get_pc_thunk\.\w+)$/,
  baseVectorLevel: 0,
  gccAssumes: () => ({ keptRegisters: true, looseStack: true }),
};

export const i386: Architecture = {
  name: "i386",
  machine: 3,
  macro: "__i386__",
  forObject: (object) => ({ abi, seams, machineCode: machineCode(object) }),
  assembly: {
    otherNames: ["i686", "x86"],
    evidence: {
      sure: /^(?![^]*\br[sbi]p\b)[^]*?([([]%?e[sb]p\b|%esp\b|\b(pushl|calll|retl)\b|get_pc_thunk|\.code32)/,
    },
    comments: ["#"],
    wordSize: 2,
    open: () => ({ abi, seams, syntax: new X86Syntax(4) }),
  },
  boards: [],
};

/** Floats come back on the x87 stack, which no seam touches. For a struct, %eax has its address. */
function resultRegisters({ size, composite, leaves: [first] }: ValueShape): Registers {
  if (composite) return registerSet(RAX);
  if (first?.kind === "vector") return registerSet(XMM0);
  return first?.kind === "integer" ? registerSet(...[RAX, RDX].slice(0, Math.ceil(size / 4))) : 0;
}
