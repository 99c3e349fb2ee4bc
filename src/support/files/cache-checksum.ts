// The checksum of the cache. Every run checks megabytes, for which JavaScript, node:zlib and node:crypto
// each take over 10 ms from cold. This loop of WebAssembly takes about one.
// Reference: WebAssembly Core Specification, "Binary Format".

export const CHECKSUM_BYTES = 8;

const PAGE_BYTES = 65_536;
const WORD_BYTES = 8;

const [I32, I64, NO_RESULT] = [0x7f, 0x7e, 0x40];
const [GET, SET, TEE, LOOP, REPEAT_IF, END] = [0x20, 0x21, 0x22, 0x03, 0x0d, 0x0b];
const [I32_CONST, I32_SUB] = [0x41, 0x6b];
const [I64_CONST, I64_LOAD, I64_MUL, I64_XOR, I64_ROTATE] = [0x42, 0x29, 0x7e, 0x85, 0x89];
const [SUM, OFFSET] = [0, 1];
/** A large odd number, as signed LEB128. Multiplying by it loses no bit, so no changed word goes unnoticed. */
const MULTIPLIER = [0x95, 0xf8, 0xa9, 0xfa, 0x97, 0xb7, 0xde, 0x9b, 0x1e];

/** `add(sum, offset)` mixes the words of its memory below `offset` into the sum, last to first. */
const ADD = [
  [0], // It has no variables besides those two.
  [LOOP, NO_RESULT],
  [GET, OFFSET, I32_CONST, WORD_BYTES, I32_SUB, TEE, OFFSET], // offset -= 8
  [I64_LOAD, 0, 0, GET, SUM, I64_XOR], // memory[offset] ^ sum
  [I64_CONST, ...MULTIPLIER, I64_MUL, I64_CONST, 29, I64_ROTATE, SET, SUM], // sum = rotate(that * MULTIPLIER)
  [GET, OFFSET, REPEAT_IF, 0, END], // while (offset !== 0)
  [GET, SUM, END],
].flat();

const sized = (bytes: Iterable<number>): number[] => [[...bytes].length, ...bytes];

/** After the header, each section is its number, its size, and a list. */
const MODULE = [
  [...Buffer.from("\0asm"), 1, 0, 0, 0],
  [1, ...sized([1, 0x60, ...sized([I64, I32]), ...sized([I64])])], // Types: (i64, i32) => i64.
  [3, ...sized([1, 0])], // Functions: one of that type.
  [5, ...sized([1, 0, 1])], // Memory: one page.
  [7, ...sized([2, ...sized(Buffer.from("add")), 0, 0, ...sized(Buffer.from("page")), 2, 0])], // Exports.
  [10, ...sized([1, ...sized(ADD)])], // Code.
].flat();

interface Adder {
  add(sum: bigint, offset: number): bigint;
  page: { buffer: ArrayBuffer };
}

let adder: Adder | undefined;

export function checksumOf(bytes: Uint8Array): bigint {
  adder ??= new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(MODULE)))
    .exports as unknown as Adder;
  const page = new Uint8Array(adder.page.buffer);
  // It never starts at zero, so that a file of zeros is not its own checksum.
  let sum = BigInt(bytes.length + 1);
  for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
    const chunk = bytes.subarray(start, start + PAGE_BYTES);
    page.set(chunk);
    page.fill(0, chunk.length);
    sum = adder.add(sum, PAGE_BYTES);
  }
  return sum;
}
