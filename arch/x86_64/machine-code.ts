import { asBuffer, integerBytes } from "../../src/support/bytes.js";
import type { ComputedAddress, MachineCode, Reference } from "../common/architecture.js";
import type { Label, Patch } from "../common/code.js";
import { type DecodedInstruction, NO_EFFECTS } from "../common/instruction.js";
import type { ObjectFile, Relocation, Section } from "../common/object.js";
import { loadDecoder } from "./decode.js";
import { MODE } from "./registers.js";
import { ABSOLUTE, R_X86_64, RELATIVE, THROUGH_GOT } from "./relocations.js";

const [CALL, JMP, JMP_SHORT, ESCAPE, INT3] = [0xe8, 0xe9, 0xeb, 0x0f, 0xcc];

export function machineCode({ format }: ObjectFile): MachineCode {
  return {
    relocationsHaveAddends: true,
    relocationTypes: {
      address: format.bits === 64 ? R_X86_64.ABS64 : R_X86_64.ABS32,
      word: R_X86_64.ABS32,
      relative: R_X86_64.PC32,
    },
    relativeBias: 4,
    loadDecoder: () => loadDecoder(8),
    entryOf: (symbol) => ({ offset: Number(symbol.value), mode: MODE }),
    symbolValue: (offset) => offset,
    mappingOf: () => undefined,
    reference,
    branchStart,
    plainCall,
    possibleTargets,
    redirectBranch,
    aimShortBranch,
    localJump: (_mode, from, to) => [JMP, ...integerBytes(to - (from + 5), 4, true)],
    trap: (size) => new Array<number>(size).fill(INT3),
    redirectAddress,
    computedAddresses,
  };
}

function reference(
  relocation: Relocation,
  _: Section,
  base: number,
  instruction?: DecodedInstruction,
): Reference {
  const { type } = relocation;
  const addend = Number(relocation.addend);
  if (ABSOLUTE.has(type)) {
    const isSlot = type === R_X86_64.GOT64 || type === R_X86_64.GOTPLT64;
    return { kind: absoluteKind(instruction), offset: addend, isSlot };
  }
  if (!RELATIVE.has(type) && !THROUGH_GOT.has(type)) return { kind: "other", offset: 0 };
  if (!instruction) return { kind: "distance", offset: addend };

  const offset = addend + (instruction.address + instruction.size - (base + relocation.offset));
  // With -fno-plt a call goes through the callee's slot in the GOT.
  const callsThroughGot = THROUGH_GOT.has(type) && instruction.effects.flow !== "next";
  if (instruction.branchesTo !== undefined || callsThroughGot) return { kind: "branch", offset };
  return { kind: RELATIVE.has(type) && instruction.mentions?.loads ? "access" : "address", offset };
}

/** Whether an absolute address in this instruction is a value, or that of a table which it indexes. */
export function absoluteKind(instruction: DecodedInstruction | undefined): "access" | "address" {
  const { dereferences = 0, writes = 0, flow = "next" } = instruction?.effects ?? {};
  return dereferences !== 0 && (writes !== 0 || flow !== "next") ? "access" : "address";
}

function branchStart({ type, offset }: Relocation, { data }: Section): number | undefined {
  if (type !== R_X86_64.PLT32) return undefined;
  if (data[offset - 1] === CALL || data[offset - 1] === JMP) return offset - 1;
  return isLongConditional(data, offset - 2) ? offset - 2 : undefined;
}

function plainCall(
  { type, offset, addend }: Relocation,
  { data }: Section,
  base: number,
): DecodedInstruction | undefined {
  const opcode = data[offset - 1];
  const isWhole = type === R_X86_64.PLT32 && addend === -4n && offset + 4 <= data.length;
  if (!isWhole || (opcode !== CALL && opcode !== JMP)) return undefined;
  return {
    address: base + offset - 1,
    size: 5,
    mode: MODE,
    effects: { ...NO_EFFECTS, flow: opcode === CALL ? "call" : "jump", pinned: true },
    branchesTo: base + offset + 4,
    mentions: undefined,
  };
}

function possibleTargets(bytes: Uint8Array, address: number): number[] {
  const buffer = asBuffer(bytes);
  const targets: number[] = [];
  bytes.forEach((opcode, at) => {
    const isLong = opcode === CALL || opcode === JMP || isLongConditional(bytes, at - 1);
    const isShort = opcode === JMP_SHORT || opcode >> 4 === 0x7;
    if (isLong && at + 5 <= bytes.length) targets.push(address + at + 5 + buffer.readInt32LE(at + 1));
    if (isShort && at + 2 <= bytes.length) targets.push(address + at + 2 + buffer.readInt8(at + 1));
  });
  return targets;
}

function isLongConditional(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === ESCAPE && (bytes[at + 1] ?? 0) >> 4 === 0x8;
}

function redirectBranch(instruction: DecodedInstruction, bytes: Uint8Array, label: Label): Patch | undefined {
  if (bytes.length < 5) return undefined;
  const type = instruction.branchesTo === undefined ? R_X86_64.GOTPCREL : R_X86_64.PLT32;
  const offset = bytes.length - 4;
  return { bytes: [...bytes.subarray(0, offset), 0, 0, 0, 0], fixups: [{ offset, type, label, addend: -4 }] };
}

function aimShortBranch(bytes: Uint8Array, from: number, to: number): number[] | undefined {
  const distance = to - (from + bytes.length);
  return distance >= -128 && distance < 128 ? [...bytes.subarray(0, -1), distance & 0xff] : undefined;
}

function redirectAddress(relocation: Relocation, section: Section, label: Label): Patch {
  const { type, symbol } = relocation;
  // A section symbol's addend includes the function's offset, which the label has built in.
  const functionOffset = symbol?.name === "" ? Number(relocation.addend) + (ABSOLUTE.has(type) ? 0 : 4) : 0;
  const addend = Number(relocation.addend) - functionOffset;
  // A mock may be in another shared object, which `lea` reaches only through the PLT.
  const isLea = type === R_X86_64.PC32 && section.data[relocation.offset - 2] === 0x8d;
  return { bytes: [], fixups: [{ offset: 0, type: isLea ? R_X86_64.PLT32 : type, label, addend }] };
}

function computedAddresses(
  instructions: DecodedInstruction[],
  section: Section,
  base: number,
): ComputedAddress[] {
  // The large code model finds the GOT by its distance from a label, which may be the start of the function.
  const anchors = new Set(
    section.relocations
      .filter(({ type }) => type === R_X86_64.GOTPC64)
      .map(({ offset, addend }) => base + offset - Number(addend)),
  );
  return instructions
    .filter(({ mentions }) => mentions && !mentions.loads && !anchors.has(mentions.address))
    .map((lea) => ({
      address: lea.mentions!.address,
      by: lea,
      redirect: (label) => ({
        offset: lea.address + lea.size - 4 - base,
        bytes: [0, 0, 0, 0],
        fixups: [{ offset: 0, type: R_X86_64.PLT32, label, addend: -4 }],
      }),
    }));
}
