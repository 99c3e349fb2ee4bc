// Capstone, called through its C interface. The package's own `disasm()` puts the input on a small
// stack, which breaks on large sections, and builds objects that we do not need.
import { remembered } from "../../src/support/collections.js";
import { type CapstoneModule, startCapstone } from "./capstone-module.js";

export interface Disassembled {
  address: number;
  size: number;
  /** The mnemonic with its prefixes, a tab, and the operands. */
  text: string;
}

/** Decodes in order, and stops before the first instruction that Capstone does not know. */
export type Disassemble = (bytes: Uint8Array, address: number) => Disassembled[];

/** The layout of `cs_insn` in wasm32. */
const INSTRUCTION = { bytes: 240, size: 16, mnemonic: 42, operands: 74 };
const TAB = 9;
const CHUNK_BYTES = 4096;
/** No instruction is longer, so a stop this close to the end of a chunk may only be the cut. */
const LONGEST_INSTRUCTION = 16;

let started: CapstoneModule | undefined;
const opened = new Map<string, Disassemble>();

export async function openCapstone(architecture: number, mode: number): Promise<Disassemble> {
  const capstone = (started ??= startCapstone());
  return remembered(opened, `${architecture} ${mode}`, () => open(capstone, architecture, mode));
}

function open(capstone: CapstoneModule, architecture: number, mode: number): Disassemble {
  const { memory } = capstone;
  const pointer = capstone.malloc(4);
  const input = capstone.malloc(CHUNK_BYTES);
  if (capstone.open(architecture, mode, pointer) !== 0) throw new Error("Capstone did not start");
  const handle = memory.readUInt32LE(pointer);

  return (bytes, address) => {
    const found: Disassembled[] = [];
    let offset = 0;
    while (offset < bytes.length) {
      const chunk = bytes.subarray(offset, offset + CHUNK_BYTES);
      const chunkEnd = offset + chunk.length;
      memory.set(chunk, input);
      const count = capstone.disasm(handle, input, chunk.length, BigInt(address + offset), 0, pointer);
      if (count === 0) break;

      const first = memory.readUInt32LE(pointer);
      for (let record = first; record < first + count * INSTRUCTION.bytes; record += INSTRUCTION.bytes) {
        const size = memory.readUInt16LE(record + INSTRUCTION.size);
        found.push({ address: address + offset, size, text: textOf(memory, record) });
        offset += size;
      }
      capstone.free(first, count);
      if (chunkEnd === bytes.length || chunkEnd - offset > LONGEST_INSTRUCTION) break;
    }
    return found;
  };
}

/** Joins the two strings where they are, since making one JavaScript string is much quicker than three. */
function textOf(memory: Buffer, record: number): string {
  const start = record + INSTRUCTION.mnemonic;
  let end = start;
  while (memory[end] !== 0) end++;
  memory[end++] = TAB;
  for (let at = record + INSTRUCTION.operands; memory[at] !== 0; at++) memory[end++] = memory[at]!;
  return memory.toString("latin1", start, end);
}
