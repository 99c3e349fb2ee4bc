// The assembler cannot know a distance in code that the linker will shorten. So a distance in debug
// information is two relocations at one place: one that adds or sets, and one that subtracts.
import { asBuffer } from "../../src/support/bytes.js";
import { damaged } from "../../src/support/errors.js";
import type { Relocation } from "../common/object.js";
import { R_RISCV as R } from "./relocations.js";

type Change = (old: number, value: number) => number;

const add: Change = (old, value) => old + value;
const subtract: Change = (old, value) => old - value;
const set: Change = (_old, value) => value;

/** The addresses that we make up fit 32 bits, so the upper half of a 64-bit field stays zero. */
const FIELDS: Record<number, [change: Change, bitCount: number]> = {
  [R.ADD8]: [add, 8],
  [R.ADD16]: [add, 16],
  [R.ADD32]: [add, 32],
  [R.ADD64]: [add, 32],
  [R.SUB6]: [subtract, 6],
  [R.SUB8]: [subtract, 8],
  [R.SUB16]: [subtract, 16],
  [R.SUB32]: [subtract, 32],
  [R.SUB64]: [subtract, 32],
  [R.SET6]: [set, 6],
  [R.SET8]: [set, 8],
  [R.SET16]: [set, 16],
  [R.SET32]: [set, 32],
};

export function applyRelocation(data: Uint8Array, { type, offset }: Relocation, value: number): void {
  const field = FIELDS[type];
  if (!field) return;
  const [change, bitCount] = field;
  const size = Math.ceil(bitCount / 8);
  if (offset + size > data.length) throw damaged("a relocation is outside its section");

  // A field of six bits shares its byte with an opcode, which must stay.
  const range = 2 ** bitCount;
  const whole = asBuffer(data).readUIntLE(offset, size);
  const old = whole % range;
  const wrapped = ((change(old, value) % range) + range) % range;
  asBuffer(data).writeUIntLE(whole - old + wrapped, offset, size);
}
