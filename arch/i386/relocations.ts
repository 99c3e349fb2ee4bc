// Reference: System V i386 psABI, "Relocation Types".

/** PLT32 has the number that it has on x86_64. */
export const R_386 = { ABS32: 1, PC32: 2, GOT32: 3, PLT32: 4, GOTOFF: 9, GOTPC: 10, GOT32X: 43 } as const;

/** Each of them patches a field of this size, which also holds its addend. */
export const FIELD_BYTES = 4;
