import { damaged } from "./errors.js";

/** Reads integers and strings in order, and refuses to run past the end. */
export class ByteReader {
  constructor(
    readonly data: Uint8Array,
    readonly littleEndian: boolean,
    public offset = 0,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.data.length;
  }

  /** Exact up to 2^53, which covers every offset and size. */
  unsigned(width: number): number {
    const start = this.skip(width);
    let value = 0;
    for (let index = 0; index < width; index++) {
      value = value * 256 + this.data[this.littleEndian ? start + width - 1 - index : start + index]!;
    }
    return value;
  }

  signed(width: 1 | 2 | 4): number {
    return signExtend(this.unsigned(width), width * 8);
  }

  uleb(): number {
    let value = 0;
    for (let count = 0; count < 20; count++) {
      const byte = this.data[this.skip(1)]!;
      value += (byte & 0x7f) * 128 ** count;
      if (byte < 0x80) return value;
    }
    throw damaged("a number has no end");
  }

  sleb(): number {
    const start = this.offset;
    this.uleb();
    let value = 0n;
    for (let at = this.offset - 1; at >= start; at--) value = (value << 7n) | BigInt(this.data[at]! & 0x7f);
    return Number(BigInt.asIntN((this.offset - start) * 7, value));
  }

  string(): string {
    const end = this.data.indexOf(0, this.offset);
    if (end < 0) throw damaged("a string has no end");
    const text = asBuffer(this.data).toString("utf8", this.offset, end);
    this.offset = end + 1;
    return text;
  }

  bytes(count: number): Uint8Array {
    return this.data.subarray(this.skip(count), this.offset);
  }

  /** Returns where the skipped bytes start. */
  skip(count: number): number {
    const start = this.offset;
    if (!(start >= 0 && count >= 0 && start + count <= this.data.length)) {
      throw damaged("a table runs past the end of its section");
    }
    this.offset += count;
    return start;
  }
}

export function asBuffer(data: Uint8Array): Buffer {
  return Buffer.isBuffer(data) ? data : Buffer.from(data.buffer, data.byteOffset, data.length);
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Two's complement, in `width` bytes. */
export function integerBytes(value: number, width: number, littleEndian: boolean): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (let index = 0; index < width; index++) {
    bytes.push(((rest % 256) + 256) % 256);
    rest = Math.floor(rest / 256);
  }
  return littleEndian ? bytes : bytes.reverse();
}

export function ulebBytes(value: number): number[] {
  const low = value % 128;
  return value < 128 ? [low] : [low | 0x80, ...ulebBytes(Math.floor(value / 128))];
}

export function slebBytes(value: number): number[] {
  const low = ((value % 128) + 128) % 128;
  return value >= -64 && value < 64 ? [low] : [low | 0x80, ...slebBytes(Math.floor(value / 128))];
}
