// Capstone, called through its C interface. The package's own `disasm()` puts the input on a small
// stack, which breaks on large sections, and builds objects that we do not need.
import { remembered } from "../src/collections.js";

export interface Disassembled {
  address: number;
  size: number;
  /** The mnemonic with its prefixes, a tab, and the operands. */
  text: string;
}

/** Decodes in order, and stops before the first instruction that Capstone does not know. */
export type Disassemble = (bytes: Uint8Array, address: number) => Disassembled[];

interface Exports {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _cs_open(architecture: number, mode: number, handle: number): number;
  _cs_disasm(
    handle: number,
    code: number,
    size: number,
    address: bigint,
    count: number,
    result: number,
  ): number;
  _cs_free(instructions: number, count: number): void;
}

/** The layout of `cs_insn` in wasm32. */
const INSTRUCTION = { bytes: 240, size: 16, mnemonic: 42, operands: 74 };
const CHUNK_BYTES = 4096;
/** No instruction is longer, so a stop this close to the end of a chunk may only be the cut. */
const LONGEST_INSTRUCTION = 16;

let loading: Promise<Exports> | undefined;
const opened = new Map<string, Disassemble>();

export async function openCapstone(architecture: number, mode: number): Promise<Disassemble> {
  const capstone = await (loading ??= load());
  return remembered(opened, `${architecture} ${mode}`, () => open(capstone, architecture, mode));
}

async function load(): Promise<Exports> {
  const { loadCapstone } = await import("capstone-wasm");
  // The loader fills the object that it is given with the module's exports.
  const exports = {};
  await loadCapstone(exports);
  return exports as Exports;
}

function open(capstone: Exports, architecture: number, mode: number): Disassemble {
  const pointer = capstone._malloc(4);
  const input = capstone._malloc(CHUNK_BYTES);
  // Memory may grow in any call, which leaves earlier views empty.
  const heap = (): Buffer => Buffer.from(capstone.HEAPU8.buffer);
  if (capstone._cs_open(architecture, mode, pointer) !== 0) throw new Error("Capstone did not start");
  const handle = heap().readUInt32LE(pointer);

  return (bytes, address) => {
    const found: Disassembled[] = [];
    let offset = 0;
    while (offset < bytes.length) {
      const chunk = bytes.subarray(offset, offset + CHUNK_BYTES);
      const chunkEnd = offset + chunk.length;
      capstone.HEAPU8.set(chunk, input);
      const count = capstone._cs_disasm(handle, input, chunk.length, BigInt(address + offset), 0, pointer);
      if (count === 0) break;

      const memory = heap();
      const first = memory.readUInt32LE(pointer);
      for (let record = first; record < first + count * INSTRUCTION.bytes; record += INSTRUCTION.bytes) {
        const size = memory.readUInt16LE(record + INSTRUCTION.size);
        const mnemonic = stringAt(memory, record + INSTRUCTION.mnemonic);
        const text = `${mnemonic}\t${stringAt(memory, record + INSTRUCTION.operands)}`;
        found.push({ address: address + offset, size, text });
        offset += size;
      }
      capstone._cs_free(first, count);
      if (chunkEnd === bytes.length || chunkEnd - offset > LONGEST_INSTRUCTION) break;
    }
    return found;
  };
}

function stringAt(memory: Buffer, start: number): string {
  let end = start;
  while (memory[end] !== 0) end++;
  return memory.toString("latin1", start, end);
}
