// Registers are numbered as instructions encode them. xmm0 to xmm15 follow as 16 to 31.

export const MODE = "x86_64";

export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R11, XMM0, XMM1] = [
  0, 1, 2, 3, 4, 5, 6, 7, 11, 16, 17,
] as const;

export const VECTOR_LEVEL = { sse: 1, avx: 2, avx512: 3 } as const;

const LEGACY = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];
const NUMBERED = ["r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15"];

export const GENERAL_NAMES = [...LEGACY.map((name) => `r${name}`), ...NUMBERED];

export interface Register {
  /** Absent for the AVX-512 registers that a register set has no room for. */
  number?: number;
  vectorLevel: number;
}

export const REGISTERS = new Map<string, Register>();

LEGACY.forEach((name, number) => {
  const bytes = name.endsWith("x") ? [`${name[0]}l`, `${name[0]}h`] : [`${name}l`];
  for (const alias of [`r${name}`, `e${name}`, name, ...bytes])
    REGISTERS.set(alias, { number, vectorLevel: 0 });
});
NUMBERED.forEach((name, index) => {
  for (const width of ["", "d", "w", "b"]) REGISTERS.set(name + width, { number: 8 + index, vectorLevel: 0 });
});
["xmm", "ymm", "zmm"].forEach((prefix, width) => {
  for (let index = 0; index < 16; index++) {
    REGISTERS.set(prefix + index, { number: XMM0 + index, vectorLevel: VECTOR_LEVEL.sse + width });
    REGISTERS.set(prefix + (index + 16), { vectorLevel: VECTOR_LEVEL.avx512 });
  }
});
for (let index = 0; index < 8; index++) REGISTERS.set(`k${index}`, { vectorLevel: VECTOR_LEVEL.avx512 });
