import { Refusal } from "../src/support/errors.js";
import { aarch64 } from "./aarch64/index.js";
import { arm } from "./arm/index.js";
import type { Architecture } from "./common/architecture.js";
import { i386 } from "./i386/index.js";
import { riscv } from "./riscv/index.js";
import { x86_64 } from "./x86_64/index.js";

export const ARCHITECTURES: Architecture[] = [x86_64, arm, aarch64, riscv, i386];

export const BOARDS = ARCHITECTURES.flatMap(({ boards }) => boards);

/** `e_machine` values that users are likely to bring, so that the refusal can name them. */
const OTHER_MACHINES: Record<number, string> = {
  2: "SPARC",
  4: "m68k",
  8: "MIPS",
  20: "PowerPC",
  21: "64-bit PowerPC",
  22: "s390",
  42: "SuperH",
  43: "SPARC V9",
  44: "TriCore",
  83: "AVR",
  94: "Xtensa",
  105: "MSP430",
  258: "LoongArch",
};

/** The same for assembly text, which must not be taken for that of a similar CPU. */
export const OTHER_ASSEMBLY: [name: string, evidence: RegExp][] = [
  ["MIPS", /^\s*\.(ent|abicalls|set\s+noreorder)\b/m],
  ["PowerPC", /^\s*(blr$|mflr|stwu)\b/m],
  ["AVR", /__SREG__|^\s*(ldi|rcall)\s/m],
  ["Xtensa", /^\s*(retw|call[048]\s|l32r)/m],
];

export function architectureOf(machine: number): Architecture {
  const architecture = ARCHITECTURES.find((candidate) => candidate.machine === machine);
  if (architecture) return architecture;
  throw unsupportedCpu(OTHER_MACHINES[machine] ?? `ELF machine ${machine}`);
}

export function unsupportedCpu(name: string): Refusal {
  return new Refusal(
    `its CPU (${name}) is unsupported`,
    `compile it for a supported CPU: ${supportedNames()}`,
  );
}

export function supportedNames(): string {
  return ARCHITECTURES.map((architecture) => architecture.name).join(", ");
}
