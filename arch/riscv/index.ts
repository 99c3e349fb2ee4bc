// Compilers call with a pair, `auipc` and `jalr`, which reaches any mock and counts here as one instruction.
// What is special is that the linker shortens code. So no distance may be written that spans the file's
// own code, every reference needs a symbol at its target, and debug information holds sums of relocations.
//
// Reference: RISC-V ELF psABI, "Procedure Calling Convention" and "Relocations".
import type { Architecture } from "../common/architecture.js";
import { abiFor } from "./abi.js";
import { assembly } from "./assembly.js";
import { boards } from "./board/boards.js";
import { machineCode } from "./machine-code.js";
import { seamsFor } from "./seams.js";
import { variantOfObject } from "./variant.js";

const EM_RISCV = 243;

export const riscv: Architecture = {
  name: "riscv",
  machine: EM_RISCV,
  macro: "__riscv",
  forObject(object) {
    const variant = variantOfObject(object);
    return { abi: abiFor(variant), seams: seamsFor(variant), machineCode: machineCode(variant) };
  },
  assembly,
  boards,
};
