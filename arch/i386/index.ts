// i386 has the instructions of x86_64, and shares that folder's decoding. It differs in this:
//
//   - A relocation's addend is in the instruction.
//   - Code cannot address data relative to itself, and a PLT works only if %ebx holds the GOT.
//   - A function may pop some of its arguments, as one that returns a struct does.
//   - An optimiser passes the arguments of a static in registers, which a mock does not expect.
//
// Reference: System V i386 psABI, "Function Calling Sequence" and "Relocation Types".
import type { Architecture } from "../common/architecture.js";
import { inlineAssembly } from "../x86_64/inline-assembly.js";
import { abi } from "./abi.js";
import { assembly } from "./assembly.js";
import { machineCode } from "./machine-code.js";
import { seams } from "./seams.js";

const EM_386 = 3;

export const i386: Architecture = {
  name: "i386",
  machine: EM_386,
  macro: "__i386__",
  forObject: (object) => ({ abi, seams, machineCode: machineCode(object) }),
  assembly,
  boards: [],
  inlineAssembly,
};
