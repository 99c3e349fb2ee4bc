// On AArch64 every branch can take a relocation, so nothing has to move. Two things need care:
//
//   - An address is built by a pair, `adrp` and `add` or `ldr`, and both must change together.
//   - gcc keeps values in registers that a callee in the same file leaves alone, vectors included.
//
// Reference: AAPCS64, and "ELF for the Arm 64-bit Architecture", "Relocation".
import type { Architecture } from "../common/architecture.js";
import { abi } from "./abi.js";
import { assembly } from "./assembly.js";
import { machineCode } from "./machine-code.js";
import { seams } from "./seams.js";

const EM_AARCH64 = 183;

export const aarch64: Architecture = {
  name: "aarch64",
  machine: EM_AARCH64,
  macro: "__aarch64__",
  forObject: (object) => ({ abi, seams, machineCode: machineCode(object) }),
  assembly,
  boards: [],
};
