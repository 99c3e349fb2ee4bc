// On x86_64 a call is always `call rel32`, which reaches any mock. Three things make it hard:
//
//   - Instructions have any length, so a byte 0xe8 is a call only if decoding arrives at it.
//   - A tail call may be a 2-byte `jmp` or `jcc`, which reaches 127 bytes.
//   - gcc knows which registers a callee in the same file leaves alone, and that it needs no
//     aligned stack. A mock knows neither, so the seam has to make up for it.
//
// Reference: System V AMD64 psABI, "Function Calling Sequence" and "Relocation Types".
import type { Architecture } from "../common/architecture.js";
import { abi } from "./abi.js";
import { assembly } from "./assembly.js";
import { inlineAssembly } from "./inline-assembly.js";
import { machineCode } from "./machine-code.js";
import { seams } from "./seams.js";

export const x86_64: Architecture = {
  name: "x86_64",
  machine: 62,
  macro: "__x86_64__",
  forObject: (object) => ({ abi, seams, machineCode: machineCode(object) }),
  assembly,
  boards: [],
  inlineAssembly,
};
