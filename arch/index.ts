import { Refusal } from "../src/errors.js";
import type { Architecture } from "./architecture.js";
import { arm } from "./arm/index.js";
import { x86_64 } from "./x86_64/index.js";

export const ARCHITECTURES: Architecture[] = [x86_64, arm];

/** `e_machine` values that users are likely to bring, so that the refusal can name them. */
const OTHER_MACHINES: Record<number, string> = {
  2: "SPARC",
  3: "i386",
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
  183: "AArch64",
  243: "RISC-V",
  258: "LoongArch",
};

export function architectureOf(machine: number): Architecture {
  const architecture = ARCHITECTURES.find((candidate) => candidate.machine === machine);
  if (architecture) return architecture;
  const name = OTHER_MACHINES[machine] ?? `ELF machine ${machine}`;
  throw new Refusal(
    `its CPU (${name}) is unsupported`,
    `compile it for a supported CPU: ${supportedNames()}`,
  );
}

export function supportedNames(): string {
  return ARCHITECTURES.map((architecture) => architecture.name).join(", ");
}
