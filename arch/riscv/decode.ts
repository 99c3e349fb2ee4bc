// Capstone's build has no RISC-V. An instruction's first bits give its length, and its registers have fixed places.
// Reference: The RISC-V Instruction Set Manual, volume I, "Instruction Set Listings" and "C Extension".
import { asBuffer } from "../../src/bytes.js";
import { type DecodedInstruction, UNKNOWN_EFFECTS } from "../instruction.js";
import { floatRegister, MODE, RA, SP, type Variant, VECTOR_LEVEL, ZERO } from "./abi.js";
import { effectsOf, type Operation } from "./effects.js";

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
  float: 0x53,
  branch: 0x63,
  jalr: 0x67,
  jal: 0x6f,
  system: 0x73,
} as const;

type Decoded = (Operation & { distance?: number }) | undefined;

const bits = (word: number, high: number, low: number): number =>
  (word >>> low) & (2 ** (high - low + 1) - 1);

/** A signed number whose bits are scattered. `places` has, from bit `high` of the word down, each bit's place in the number. */
function scattered(word: number, high: number, places: (number | undefined)[]): number {
  const weight = (place: number, index: number): number => (index === 0 ? -(2 ** place) : 2 ** place);
  return places.reduce<number>(
    (sum, place, index) =>
      place !== undefined && (word >>> (high - index)) & 1 ? sum + weight(place, index) : sum,
    0,
  );
}

const gap = (count: number): undefined[] => new Array<undefined>(count).fill(undefined);
const JAL = [20, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 11, 19, 18, 17, 16, 15, 14, 13, 12];
const BRANCH = [12, 10, 9, 8, 7, 6, 5, ...gap(13), 4, 3, 2, 1, 11];
const SHORT_JUMP = [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5];
const SHORT_BRANCH = [8, 4, 3, ...gap(3), 7, 6, 2, 1, 5];
const SHORT_IMMEDIATE = [5, ...gap(5), 4, 3, 2, 1, 0];
const SHORT_STACK_STEP = [9, ...gap(5), 4, 6, 8, 7, 5];

export function decode(bytes: Uint8Array, start: number, { wordSize }: Variant): DecodedInstruction[] {
  const buffer = asBuffer(bytes);
  const found: DecodedInstruction[] = [];
  for (let offset = 0; offset + 2 <= buffer.length; offset += found.at(-1)!.size) {
    const half = buffer.readUInt16LE(offset);
    let size = (half & 3) === 3 ? 4 : 2;
    if ((half & 0x1f) === 0x1f || offset + size > buffer.length) break;
    const word = size === 4 ? buffer.readUInt32LE(offset) : half;
    let decoded = size === 4 ? decodeLong(word) : decodeShort(half, wordSize);

    const address = start + offset;
    const next =
      (word & 0x7f) === OPCODE.auipc && offset + 8 <= buffer.length ? buffer.readUInt32LE(offset + 4) : 0;
    const second = next !== 0 && bits(next, 19, 15) === bits(word, 11, 7) ? decodeLong(next) : undefined;
    const distance = (word & 0xfffff000) + (next >> 20);
    if (second?.kind === "jump" && (next & 0x7f) === OPCODE.jalr)
      [decoded, size] = [{ kind: "jump", to: second.to, distance }, 8];

    const effects = decoded ? effectsOf(decoded) : UNKNOWN_EFFECTS;
    const branchesTo =
      decoded?.distance === undefined || effects.flow === "next" ? undefined : address + decoded.distance;
    const mentions = second?.kind === "add" ? { address: address + distance, loads: false } : undefined;
    found.push({ address, size, mode: MODE, effects, branchesTo, mentions });
  }
  return found;
}

function decodeLong(word: number): Decoded {
  const [to, variety, base, other] = [
    bits(word, 11, 7),
    bits(word, 14, 12),
    bits(word, 19, 15),
    bits(word, 24, 20),
  ];
  const level = variety === 3 ? VECTOR_LEVEL.double : VECTOR_LEVEL.single;
  switch (word & 0x7f) {
    case OPCODE.lui:
    case OPCODE.auipc:
      return { kind: "compute", to };
    case OPCODE.jal:
      return { kind: "jump", to, distance: scattered(word, 31, JAL) };
    case OPCODE.jalr:
      return { kind: "jump", to, base };
    case OPCODE.branch:
      return { kind: "branch", base, other, distance: scattered(word, 31, BRANCH) };
    case OPCODE.load:
      return { kind: "load", to, base };
    case OPCODE.store:
      return { kind: "store", base, other };
    case OPCODE.loadFloat:
      return { kind: "load", base, floats: { reads: 0, writes: floatRegister(to), level } };
    case OPCODE.storeFloat:
      return { kind: "store", base, floats: { reads: floatRegister(other), writes: 0, level } };
    case OPCODE.immediate:
      return variety === 0 ? { kind: "add", to, base, immediate: word >> 20 } : { kind: "compute", to, base };
    case OPCODE.immediateWord:
    case OPCODE.fence:
      return { kind: "compute", to, base };
    case OPCODE.system:
      // mret and sret end a handler.
      return variety === 0 && other === 2 ? { kind: "jump", base: RA } : { kind: "compute", to, base };
    case OPCODE.register:
    case OPCODE.registerWord:
    case OPCODE.atomic:
      return { kind: "compute", to, base, other };
    default:
      return decodeFloat(word, to, base, other);
  }
}

function decodeFloat(word: number, to: number, base: number, other: number): Decoded {
  const isFused = (word & 0x73) === 0x43;
  if (!isFused && (word & 0x7f) !== OPCODE.float) return undefined;
  const operation = isFused ? 0 : bits(word, 31, 27);
  const [givesGeneral, takesGeneral] = [
    [0x14, 0x18, 0x1c].includes(operation),
    [0x1a, 0x1e].includes(operation),
  ];
  const reads = takesGeneral
    ? 0
    : floatRegister(base) | floatRegister(other) | (isFused ? floatRegister(bits(word, 31, 27)) : 0);
  const level = bits(word, 26, 25) === 1 ? VECTOR_LEVEL.double : VECTOR_LEVEL.single;
  const floats = { reads, writes: givesGeneral ? 0 : floatRegister(to), level };
  return { kind: "compute", to: givesGeneral ? to : ZERO, base: takesGeneral ? base : ZERO, floats };
}

function decodeShort(half: number, wordSize: number): Decoded {
  const [quadrant, variety] = [half & 3, bits(half, 15, 13)];
  const [first, second] = [bits(half, 11, 7), bits(half, 6, 2)];
  // The three-bit fields name x8 to x15.
  const [left, right] = [8 + (first & 7), 8 + (second & 7)];
  if (quadrant !== 1 && variety % 4 !== 0) {
    const isStore = variety > 4;
    const base = quadrant === 0 ? left : SP;
    const data = quadrant === 0 ? right : isStore ? second : first;
    const level =
      variety % 4 === 1 ? VECTOR_LEVEL.double : variety % 4 === 3 && wordSize === 4 ? VECTOR_LEVEL.single : 0;
    const floats = {
      reads: isStore ? floatRegister(data) : 0,
      writes: isStore ? 0 : floatRegister(data),
      level,
    };
    if (level > 0) return { kind: isStore ? "store" : "load", base, floats };
    return isStore ? { kind: "store", base, other: data } : { kind: "load", base, to: data };
  }
  if (quadrant === 0) return variety === 0 && half !== 0 ? { kind: "add", to: right, base: SP } : undefined;
  if (quadrant === 2) {
    const adds = bits(half, 12, 12) === 1;
    if (variety === 0 || (adds && second !== ZERO))
      return { kind: "compute", to: first, base: first, other: variety === 0 ? ZERO : second };
    if (second !== ZERO) return { kind: "add", to: first, base: second, immediate: 0 };
    return first === ZERO ? { kind: "compute" } : { kind: "jump", to: adds ? RA : ZERO, base: first };
  }
  if (variety === 5 || (variety === 1 && wordSize === 4))
    return { kind: "jump", to: variety === 1 ? RA : ZERO, distance: scattered(half, 12, SHORT_JUMP) };
  if (variety > 5) return { kind: "branch", base: left, distance: scattered(half, 12, SHORT_BRANCH) };
  if (variety < 2)
    return { kind: "add", to: first, base: first, immediate: scattered(half, 12, SHORT_IMMEDIATE) };
  if (variety === 3 && first === SP)
    return { kind: "add", to: SP, base: SP, immediate: scattered(half, 12, SHORT_STACK_STEP) };
  if (variety < 4) return { kind: "compute", to: first };
  return { kind: "compute", to: left, base: left, other: bits(half, 11, 10) === 3 ? right : ZERO };
}
