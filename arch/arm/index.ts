// 32-bit ARM has two instruction sets. A32 instructions take 4 bytes; Thumb ones take 2 or 4, and
// Cortex-M has only those. One section may mix both with constants, so the assembler marks each
// stretch with a mapping symbol ($a, $t, $d), and a Thumb function's symbol has its lowest bit set:
//
//   0x10  $t  scale (value 0x11)   ldr r3, [pc, #4]
//   0x18  $d                       .word 0xf7fffffe     looks like `bl`, but is a constant
//
// Relocations are REL: the addend is inside the instruction. The linker switches between `bl` and
// `blx` by the mode of the target symbol, so a branch may go to a mock in either mode.
// Reference: "ELF for the Arm Architecture" (AAELF32) and its procedure call standard (AAPCS32).
import type { Architecture } from "../common/architecture.js";
import { abiFor } from "./abi.js";
import { assembly } from "./assembly.js";
import { readAttributes } from "./attributes.js";
import { boards } from "./board/boards.js";
import { firmware } from "./firmware.js";
import { machineCodeFor } from "./machine-code.js";
import { seamsFor } from "./seams.js";
import { SHF_ARM_PURECODE, variantOf } from "./variant.js";

export const arm: Architecture = {
  name: "arm",
  machine: 40,
  macro: "__arm__",
  forObject(object) {
    const isForLinux = object.sections.some(({ name }) => name === ".note.GNU-stack");
    const variant = variantOf(readAttributes(object), {
      littleEndian: object.format.littleEndian,
      isForLinux,
      isExecuteOnly: object.sections.some(({ flags }) => flags & SHF_ARM_PURECODE),
    });
    return { abi: abiFor(variant), seams: seamsFor(variant), machineCode: machineCodeFor(variant) };
  },
  assembly,
  boards,
  firmware,
};
