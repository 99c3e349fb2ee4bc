// Where the fields of an instruction are, for reading and for writing.
// Reference: The RISC-V Instruction Set Manual, volume I, "Instruction Set Listings".

/** The sizes of an instruction, of a compressed one, and of `auipc` with the instruction that completes it. */
export const SIZE = { full: 4, compressed: 2, pair: 8 } as const;

export const OPCODE = {
  load: 0x03,
  loadFloat: 0x07,
  fence: 0x0f,
  immediate: 0x13,
  auipc: 0x17,
  immediateWord: 0x1b,
  store: 0x23,
  storeFloat: 0x27,
  atomic: 0x2f,
  register: 0x33,
  lui: 0x37,
  registerWord: 0x3b,
  fmadd: 0x43,
  fmsub: 0x47,
  fnmsub: 0x4b,
  fnmadd: 0x4f,
  float: 0x53,
  branch: 0x63,
  jalr: 0x67,
  jal: 0x6f,
  system: 0x73,
} as const;

/** A full instruction. The manual calls the registers rd, rs1 and rs2. */
export interface Fields {
  opcode: number;
  to: number;
  /** Picks among the instructions of one opcode. In a load or a store it is log2 of the size. */
  funct3: number;
  base: number;
  other: number;
}

const LOWEST_BIT = { to: 7, funct3: 12, base: 15, other: 20, upperImmediate: 12, immediate: 20 };

export function fieldsOf(word: number): Fields {
  return {
    opcode: bits(word, 6, 0),
    to: bits(word, 11, LOWEST_BIT.to),
    funct3: bits(word, 14, LOWEST_BIT.funct3),
    base: bits(word, 19, LOWEST_BIT.base),
    other: bits(word, 24, LOWEST_BIT.other),
  };
}

/** The fields that are left out are zero. */
export function encode({ opcode = 0, to = 0, funct3 = 0, base = 0, other = 0 }: Partial<Fields>): number {
  const registers = (to << LOWEST_BIT.to) | (base << LOWEST_BIT.base) | (other << LOWEST_BIT.other);
  return opcode | (funct3 << LOWEST_BIT.funct3) | registers;
}

export function bits(word: number, high: number, low: number): number {
  return (word >>> low) & (2 ** (high - low + 1) - 1);
}

/** The signed 12 bits of `addi`, `jalr` and loads. */
export function immediateOf(word: number): number {
  return word >> LOWEST_BIT.immediate;
}

/** What `lui` and `auipc` add. */
export function upperImmediateOf(word: number): number {
  return (word >> LOWEST_BIT.upperImmediate) << LOWEST_BIT.upperImmediate;
}

/**
 * A signed number whose bits are scattered over an instruction. From bit `high` of the instruction down,
 * `places` has each bit's place in the number, or nothing for a bit of another field. The first is the sign.
 */
export interface Scatter {
  high: number;
  places: (number | undefined)[];
}

export function gap(bitCount: number): undefined[] {
  return new Array<undefined>(bitCount).fill(undefined);
}

/** The constant or distance in each format of full instruction. */
export const CONSTANT = {
  immediate: { high: 31, places: [11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0] },
  store: { high: 31, places: [11, 10, 9, 8, 7, 6, 5, ...gap(13), 4, 3, 2, 1, 0] },
  branch: { high: 31, places: [12, 10, 9, 8, 7, 6, 5, ...gap(13), 4, 3, 2, 1, 11] },
  jal: { high: 31, places: [20, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 11, 19, 18, 17, 16, 15, 14, 13, 12] },
} satisfies Record<string, Scatter>;

export function gather(word: number, { high, places }: Scatter): number {
  let number = 0;
  places.forEach((place, index) => {
    if (place === undefined || ((word >>> (high - index)) & 1) === 0) return;
    number += index === 0 ? -(2 ** place) : 2 ** place;
  });
  return number;
}

export function scatter(number: number, { high, places }: Scatter): number {
  let word = 0;
  places.forEach((place, index) => {
    if (place !== undefined) word |= ((number >> place) & 1) << (high - index);
  });
  return word;
}
