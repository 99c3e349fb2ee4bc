// Capstone's build has no RISC-V. An instruction's first bits give its length, and its registers have fixed places.
// Reference: The RISC-V Instruction Set Manual, volume I, "Instruction Set Listings".
import { asBuffer } from "../../src/support/bytes.js";
import { type DecodedInstruction, UNKNOWN_EFFECTS } from "../common/instruction.js";
import { decodeCompressed } from "./decode-compressed.js";
import { effectsOf, type Operation } from "./effects.js";
import { bits, CONSTANT, fieldsOf, gather, immediateOf, OPCODE, SIZE, upperImmediateOf } from "./encoding.js";
import { floatRegister, MODE, RA, VECTOR_LEVEL, ZERO } from "./registers.js";
import type { Variant } from "./variant.js";

/** An instruction whose low bits are all set in one of these masks is at least that long. */
const LENGTH_MASK = { full: 0b11, longer: 0b11111 };

const FUNCT3 = { addi: 0, privileged: 0, double: 3 };
/** What `mret` and `sret` have in place of a second source. */
const TRAP_RETURN = 2;

const FORMAT_DOUBLE = 1;
/** The floating-point operations that have a general register at one end, by their top five bits. */
const GIVES_GENERAL = Object.values({ compare: 0x14, convertToInteger: 0x18, moveToInteger: 0x1c });
const TAKES_GENERAL = Object.values({ convertFromInteger: 0x1a, moveFromInteger: 0x1e });

interface Decoded {
  size: number;
  /** Nothing if we do not know it. */
  operation: Operation | undefined;
  /** For an `auipc` that an `addi` completes: how far away the address is that they compute. */
  addressDistance?: number;
}

export function decode(bytes: Uint8Array, start: number, variant: Variant): DecodedInstruction[] {
  const buffer = asBuffer(bytes);
  const found: DecodedInstruction[] = [];
  let offset = 0;
  for (;;) {
    const decoded = decodeAt(buffer, offset, variant);
    if (!decoded) return found;
    found.push(placedAt(start + offset, decoded));
    offset += decoded.size;
  }
}

function placedAt(address: number, { size, operation, addressDistance }: Decoded): DecodedInstruction {
  const effects = operation ? effectsOf(operation) : UNKNOWN_EFFECTS;
  const distance = effects.flow === "next" ? undefined : operation?.distance;
  return {
    address,
    size,
    mode: MODE,
    effects,
    branchesTo: distance === undefined ? undefined : address + distance,
    mentions:
      addressDistance === undefined ? undefined : { address: address + addressDistance, loads: false },
  };
}

/** Nothing at the end of the bytes, or at an instruction of more than four. */
function decodeAt(buffer: Buffer, offset: number, variant: Variant): Decoded | undefined {
  const left = buffer.length - offset;
  if (left < SIZE.compressed) return undefined;
  const half = buffer.readUInt16LE(offset);
  if ((half & LENGTH_MASK.full) !== LENGTH_MASK.full)
    return { size: SIZE.compressed, operation: decodeCompressed(half, variant) };
  if ((half & LENGTH_MASK.longer) === LENGTH_MASK.longer || left < SIZE.full) return undefined;

  const word = buffer.readUInt32LE(offset);
  const mayOpenPair = fieldsOf(word).opcode === OPCODE.auipc && left >= SIZE.pair;
  const pair = mayOpenPair ? decodePair(word, buffer.readUInt32LE(offset + SIZE.full)) : undefined;
  return pair ?? { size: SIZE.full, operation: decodeFull(word) };
}

/** With a `jalr`, an `auipc` makes one call. With an `addi` it makes an address, and they stay two. */
function decodePair(auipc: number, next: number): Decoded | undefined {
  const { opcode, to, funct3, base } = fieldsOf(next);
  if (base !== fieldsOf(auipc).to) return undefined;
  const distance = upperImmediateOf(auipc) + immediateOf(next);
  if (opcode === OPCODE.jalr) return { size: SIZE.pair, operation: { kind: "jump", to, distance } };
  if (opcode === OPCODE.immediate && funct3 === FUNCT3.addi)
    return { size: SIZE.full, operation: decodeFull(auipc), addressDistance: distance };
  return undefined;
}

function decodeFull(word: number): Operation | undefined {
  const { opcode, to, funct3, base, other } = fieldsOf(word);
  const level = funct3 === FUNCT3.double ? VECTOR_LEVEL.double : VECTOR_LEVEL.single;
  switch (opcode) {
    case OPCODE.lui:
    case OPCODE.auipc:
      return { kind: "compute", to };
    case OPCODE.jal:
      return { kind: "jump", to, distance: gather(word, CONSTANT.jal) };
    case OPCODE.jalr:
      return { kind: "jump", to, base };
    case OPCODE.branch:
      return { kind: "branch", base, other, distance: gather(word, CONSTANT.branch) };
    case OPCODE.load:
      return { kind: "load", to, base };
    case OPCODE.store:
      return { kind: "store", base, other };
    case OPCODE.loadFloat:
      return { kind: "load", base, floats: { reads: 0, writes: floatRegister(to), level } };
    case OPCODE.storeFloat:
      return { kind: "store", base, floats: { reads: floatRegister(other), writes: 0, level } };
    case OPCODE.immediate:
      if (funct3 === FUNCT3.addi) return { kind: "add", to, base, immediate: immediateOf(word) };
      return { kind: "compute", to, base };
    case OPCODE.immediateWord:
    case OPCODE.fence:
      return { kind: "compute", to, base };
    case OPCODE.system:
      if (funct3 === FUNCT3.privileged && other === TRAP_RETURN) return { kind: "jump", base: RA };
      return { kind: "compute", to, base };
    case OPCODE.register:
    case OPCODE.registerWord:
    case OPCODE.atomic:
      return { kind: "compute", to, base, other };
    case OPCODE.float:
      return decodeFloat(word);
    case OPCODE.fmadd:
    case OPCODE.fmsub:
    case OPCODE.fnmsub:
    case OPCODE.fnmadd:
      return decodeFused(word);
    default:
      return undefined;
  }
}

function decodeFloat(word: number): Operation {
  const { to, base, other } = fieldsOf(word);
  const operation = bits(word, 31, 27);
  const givesGeneral = GIVES_GENERAL.includes(operation);
  const takesGeneral = TAKES_GENERAL.includes(operation);
  return {
    kind: "compute",
    to: givesGeneral ? to : ZERO,
    base: takesGeneral ? base : ZERO,
    floats: {
      reads: takesGeneral ? 0 : floatRegister(base) | floatRegister(other),
      writes: givesGeneral ? 0 : floatRegister(to),
      level: arithmeticLevel(word),
    },
  };
}

/** A multiplication and an addition in one, which takes a third source. */
function decodeFused(word: number): Operation {
  const { to, base, other } = fieldsOf(word);
  const third = bits(word, 31, 27);
  const reads = floatRegister(base) | floatRegister(other) | floatRegister(third);
  return { kind: "compute", floats: { reads, writes: floatRegister(to), level: arithmeticLevel(word) } };
}

function arithmeticLevel(word: number): number {
  return bits(word, 26, 25) === FORMAT_DOUBLE ? VECTOR_LEVEL.double : VECTOR_LEVEL.single;
}
