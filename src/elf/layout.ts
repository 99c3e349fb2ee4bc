// One table serves ELF32, ELF64 and both byte orders. Each cell is [offset, width] in bytes.

export interface Format {
  bits: 32 | 64;
  littleEndian: boolean;
}

type Cell = readonly [offset: number, width: 1 | 2 | 4 | 8];
export type Field = Readonly<Record<32 | 64, Cell>>;

export const RECORD_SIZE = {
  header: { 32: 52, 64: 64 },
  section: { 32: 40, 64: 64 },
  symbol: { 32: 16, 64: 24 },
  rel: { 32: 8, 64: 16 },
  rela: { 32: 12, 64: 24 },
  compression: { 32: 12, 64: 24 },
} as const;

export const HEADER = {
  type: { 32: [16, 2], 64: [16, 2] },
  machine: { 32: [18, 2], 64: [18, 2] },
  sectionTable: { 32: [32, 4], 64: [40, 8] },
  programCount: { 32: [44, 2], 64: [56, 2] },
  sectionCount: { 32: [48, 2], 64: [60, 2] },
  sectionNames: { 32: [50, 2], 64: [62, 2] },
} as const satisfies Record<string, Field>;

export const SECTION = {
  name: { 32: [0, 4], 64: [0, 4] },
  type: { 32: [4, 4], 64: [4, 4] },
  flags: { 32: [8, 4], 64: [8, 8] },
  address: { 32: [12, 4], 64: [16, 8] },
  offset: { 32: [16, 4], 64: [24, 8] },
  size: { 32: [20, 4], 64: [32, 8] },
  link: { 32: [24, 4], 64: [40, 4] },
  info: { 32: [28, 4], 64: [44, 4] },
  alignment: { 32: [32, 4], 64: [48, 8] },
  entrySize: { 32: [36, 4], 64: [56, 8] },
} as const satisfies Record<string, Field>;

export const SYMBOL = {
  name: { 32: [0, 4], 64: [0, 4] },
  value: { 32: [4, 4], 64: [8, 8] },
  size: { 32: [8, 4], 64: [16, 8] },
  info: { 32: [12, 1], 64: [4, 1] },
  other: { 32: [13, 1], 64: [5, 1] },
  section: { 32: [14, 2], 64: [6, 2] },
} as const satisfies Record<string, Field>;

export const RELOCATION = {
  offset: { 32: [0, 4], 64: [0, 8] },
  info: { 32: [4, 4], 64: [8, 8] },
  addend: { 32: [8, 4], 64: [16, 8] },
} as const satisfies Record<string, Field>;

export const WORD: Field = { 32: [0, 4], 64: [0, 4] };

/** Fields of the records in one run of bytes. `start` is where a record begins. */
export class Records {
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private readonly format: Format,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get(start: number, field: Field): number {
    const [offset, width] = field[this.format.bits];
    const { littleEndian } = this.format;
    switch (width) {
      case 1:
        return this.view.getUint8(start + offset);
      case 2:
        return this.view.getUint16(start + offset, littleEndian);
      case 4:
        return this.view.getUint32(start + offset, littleEndian);
      case 8:
        return Number(this.view.getBigUint64(start + offset, littleEndian));
    }
  }

  /** For the fields that may use all 64 bits, which a number cannot hold. */
  getExact(start: number, field: Field): bigint {
    const [offset, width] = field[this.format.bits];
    if (width < 8) return BigInt(this.get(start, field));
    return this.view.getBigUint64(start + offset, this.format.littleEndian);
  }

  set(start: number, field: Field, value: number | bigint): void {
    const [offset, width] = field[this.format.bits];
    const { littleEndian } = this.format;
    switch (width) {
      case 1:
        return this.view.setUint8(start + offset, Number(value));
      case 2:
        return this.view.setUint16(start + offset, Number(value), littleEndian);
      case 4:
        return this.view.setUint32(start + offset, Number(value), littleEndian);
      case 8:
        return this.view.setBigUint64(start + offset, BigInt(value), littleEndian);
    }
  }
}

/** `r_info` holds the symbol's index above this many bits of relocation type. */
export function relocationTypeBits({ bits }: Format): number {
  return bits === 32 ? 8 : 32;
}
