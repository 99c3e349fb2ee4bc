export const R_X86_64 = {
  ABS64: 1,
  PC32: 2,
  PLT32: 4,
  GOTPCREL: 9,
  ABS32: 10,
  ABS32S: 11,
  PC64: 24,
  GOTOFF64: 25,
  GOT64: 27,
  GOTPC64: 29,
  GOTPLT64: 30,
  PLTOFF64: 31,
  GOTPCRELX: 41,
  REX_GOTPCRELX: 42,
} as const;

const { ABS64, ABS32, ABS32S, GOTOFF64, GOT64, GOTPLT64, PLTOFF64, GOTPCREL, GOTPCRELX, REX_GOTPCRELX } =
  R_X86_64;

/** The addend is the offset from the symbol. */
export const ABSOLUTE = new Set<number>([ABS64, ABS32, ABS32S, GOTOFF64, GOT64, GOTPLT64, PLTOFF64]);
/** The addend also makes up for the distance to the end of the instruction. */
export const RELATIVE = new Set<number>([R_X86_64.PC32, R_X86_64.PLT32, R_X86_64.PC64]);
/** These find the symbol's slot in the global offset table. */
export const THROUGH_GOT = new Set<number>([GOTPCREL, GOTPCRELX, REX_GOTPCRELX]);
