// r0 to r15 are numbered 0 to 15, and s0 to s15 (which are also d0 to d7, and q0 to q3) 16 to 31.
import { registerRange, type Registers, registerSet } from "../common/instruction.js";

export const [R0, R1, R4, R5, R6, R7, FP, IP, SP, LR, PC, S0] = [
  0, 1, 4, 5, 6, 7, 11, 12, 13, 14, 15, 16,
] as const;

/** The scratch registers of the FPU: d0 to d7, and on larger FPUs also d16 to d31. */
export const VECTOR_LEVEL = { low: 1, high: 2 } as const;

export interface Register {
  set: Registers;
  bytes: number;
  vectorLevel: number;
}

export const REGISTERS = new Map<string, Register>();

const ALIASES = { sb: 9, sl: 10, fp: FP, ip: IP, sp: SP, lr: LR, pc: PC, a1: 0, a2: 1, a3: 2, a4: 3 };
const GENERAL = registerRange(0, 15).map((number) => [`r${number}`, number] as const);
for (const [name, number] of [...GENERAL, ...Object.entries(ALIASES)]) {
  REGISTERS.set(name, { set: registerSet(number), bytes: 4, vectorLevel: 0 });
}

for (const [prefix, words] of Object.entries({ s: 1, d: 2, q: 4 })) {
  for (const index of registerRange(0, prefix === "q" ? 15 : 31)) {
    const singles = registerRange(index * words, (index + 1) * words - 1);
    REGISTERS.set(prefix + index, {
      set: registerSet(...singles.filter((single) => single < 16).map((single) => S0 + single)),
      bytes: words * 4,
      vectorLevel: index * words < 32 ? VECTOR_LEVEL.low : VECTOR_LEVEL.high,
    });
  }
}

export function generalName(number: number): string {
  return { [SP]: "sp", [LR]: "lr", [PC]: "pc" }[number] ?? `r${number}`;
}
