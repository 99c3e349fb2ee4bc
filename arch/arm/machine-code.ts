import type { ComputedAddress, MachineCode, Reference } from "../common/architecture.js";
import type { Label, Patch } from "../common/code.js";
import { type DecodedInstruction, NO_EFFECTS } from "../common/instruction.js";
import { type Relocation, type Section, STT_SECTION } from "../common/object.js";
import { loadDecoder, programCounter } from "./decode.js";
import { addendField, narrowBranch, R_ARM, readAddend, TO_SELF, Units, wideJump } from "./encoding.js";
import { describeNewCode } from "./new-code.js";
import { A32, THUMB, type Variant } from "./variant.js";

const relocationSet = (...names: (keyof typeof R_ARM)[]): Set<number> =>
  new Set(names.map((name) => R_ARM[name]));

const BRANCHES = relocationSet(
  ...(["PC24", "PLT32", "CALL", "JUMP24"] as const),
  ...(["THM_CALL", "THM_JUMP24", "THM_JUMP19", "THM_JUMP11", "THM_JUMP8", "THM_JUMP6"] as const),
);
const ADDRESSES = relocationSet(
  ...(["ABS32", "TARGET1", "GOTOFF32", "GOT_BREL"] as const),
  ...(["MOVW_ABS_NC", "MOVT_ABS", "THM_MOVW_ABS_NC", "THM_MOVT_ABS"] as const),
);
const DISTANCES = relocationSet(
  "REL32",
  "GOT_PREL",
  "MOVW_PREL_NC",
  "MOVT_PREL",
  "THM_MOVW_PREL_NC",
  "THM_MOVT_PREL",
);

const MAPPING_SYMBOLS: Record<string, string> = { a: A32, t: THUMB, d: "data" };
const THUMB_UDF = 0xdefe;

export function machineCodeFor(variant: Variant): MachineCode {
  const units = new Units(variant.littleEndian);
  return {
    relocationsHaveAddends: false,
    relocationTypes: { address: R_ARM.ABS32, word: R_ARM.ABS32, relative: R_ARM.REL32 },
    relativeBias: 0,
    loadDecoder: () => loadDecoder(variant),
    entryOf({ value }) {
      const isThumb = Number(value) % 2 === 1 || variant.isMicrocontroller;
      return { offset: Number(value & ~1n), mode: isThumb ? THUMB : A32 };
    },
    symbolValue: (offset, mode) => offset + (mode === THUMB ? 1 : 0),
    mappingOf: ({ name }) => MAPPING_SYMBOLS[/^\$([atd])(\.|$)/.exec(name)?.[1] ?? ""],
    reference: (relocation, section, _base, instruction) =>
      reference(units, relocation, section, instruction),
    branchStart: ({ type, offset }) => (BRANCHES.has(type) ? offset : undefined),
    plainCall: (relocation, section, base) => plainCall(units, relocation, section, base),
    // The decoder steps over what it does not know, so no bytes are left that could hide a branch.
    possibleTargets: () => [],
    redirectBranch: (instruction, bytes, label) => redirectBranch(units, instruction, bytes, label),
    aimShortBranch(bytes, from, to) {
      const aimed = narrowBranch(units.halfwordAt(bytes, 0), to - programCounter(from, THUMB));
      return aimed === undefined ? undefined : units.halfwords(aimed);
    },
    localJump(mode, from, to) {
      const isPossible = mode === THUMB && variant.hasWideJump && Math.abs(to - from) < 2 ** 24 - 8;
      return isPossible ? units.halfwords(...wideJump(to - programCounter(from, mode))) : undefined;
    },
    trap: (size) => units.halfwords(...new Array<number>(size / 2).fill(THUMB_UDF)),
    redirectAddress: (relocation, section, label) => redirectAddress(units, relocation, section, label),
    computedAddresses: (instructions, section, base) => computedAddresses(units, instructions, section, base),
    describeNewCode: (edits, section, offset, code) => describeNewCode(variant, edits, section, offset, code),
  };
}

function reference(
  units: Units,
  relocation: Relocation,
  section: Section,
  at?: DecodedInstruction,
): Reference {
  const { type, offset } = relocation;
  if (BRANCHES.has(type) && at?.branchesTo !== undefined) {
    // The addend is the branch's own offset, so its bytes say how far from the symbol it goes.
    // `blx` rounds the program counter down to a word first, which the linker makes up for.
    const rounding = type === R_ARM.THM_CALL && isBlx(units, section.data, offset) ? at.address & 2 : 0;
    return { kind: "branch", offset: at.branchesTo - at.address + rounding };
  }
  const isByteOfAddress = type >= R_ARM.THM_ALU_ABS_G0_NC && type <= R_ARM.THM_ALU_ABS_G3;
  if (!ADDRESSES.has(type) && !DISTANCES.has(type) && !isByteOfAddress) return { kind: "other", offset: 0 };
  const addend = readAddend(units, section.data, offset, type);
  const isSlot = type === R_ARM.GOT_PREL || type === R_ARM.GOT_BREL;
  if (DISTANCES.has(type)) return { kind: "distance", offset: addend, isSlot };
  return { kind: "address", offset: addend & ~1, isSlot };
}

/** A Thumb `bl` reaches any mock, so it does not matter whether an IT block holds it. */
function plainCall(
  units: Units,
  { type, offset }: Relocation,
  { data }: Section,
  base: number,
): DecodedInstruction | undefined {
  const isBl = units.halfwords(...TO_SELF.thumbBl).every((byte, index) => data[offset + index] === byte);
  if (type !== R_ARM.THM_CALL || !isBl) return undefined;
  return {
    address: base + offset,
    size: 4,
    mode: THUMB,
    effects: { ...NO_EFFECTS, flow: "call", pinned: true },
    branchesTo: base + offset,
    mentions: undefined,
  };
}

function isBlx(units: Units, bytes: Uint8Array, offset: number): boolean {
  return (units.halfwordAt(bytes, offset + 2) & 0x1000) === 0;
}

function redirectBranch(
  units: Units,
  { mode, effects }: DecodedInstruction,
  bytes: Uint8Array,
  label: Label,
): Patch | undefined {
  const patch = (encoded: number[], type: number): Patch => ({
    bytes: encoded,
    fixups: [{ offset: 0, type, label, addend: 0 }],
  });
  if (mode === A32) {
    const word = units.wordAt(bytes, 0);
    // Only a call with no condition may be turned into `blx`, so the others count as jumps.
    if (effects.flow === "call" && !effects.conditional) return patch(units.word(TO_SELF.a32Bl), R_ARM.CALL);
    return patch(units.word((word & 0xff000000) | (TO_SELF.a32B & 0xffffff)), R_ARM.JUMP24);
  }
  if (bytes.length === 2) return undefined;
  if (effects.flow === "call") return patch(units.halfwords(...TO_SELF.thumbBl), R_ARM.THM_CALL);
  const hasOwnCondition = (units.halfwordAt(bytes, 2) & 0x1000) === 0;
  if (!hasOwnCondition) return patch(units.halfwords(...TO_SELF.thumbB), R_ARM.THM_JUMP24);
  return patch(units.halfwords(units.halfwordAt(bytes, 0) | 0x043f, 0xaffe), R_ARM.THM_JUMP19);
}

function redirectAddress(
  units: Units,
  { type, offset, symbol }: Relocation,
  { data }: Section,
  label: Label,
): Patch {
  const fixups = [{ offset: 0, type, label, addend: 0 }];
  if (symbol?.type !== STT_SECTION) return { bytes: [], fixups };
  // With a section symbol the addend is the function's offset, which the label has built in.
  const { thumb, masks } = addendField(type);
  const bytes = thumb
    ? units.halfwords(...masks.map((mask, index) => units.halfwordAt(data, offset + 2 * index) & ~mask))
    : units.word(units.wordAt(data, offset) & ~masks[0]!);
  return { bytes, fixups };
}

/** Position-independent code loads a distance from a literal pool, and adds the program counter to it. */
function computedAddresses(
  units: Units,
  instructions: DecodedInstruction[],
  { data }: Section,
  base: number,
): ComputedAddress[] {
  const found: ComputedAddress[] = [];
  instructions.forEach((by, index) => {
    if (!by.mentions) return;
    if (!by.mentions.loads) {
      found.push({ address: by.mentions.address & ~1, by, redirect: () => undefined });
      return;
    }
    const literal = by.mentions.address;
    const user = firstUser(instructions, index);
    if (user?.effects.role !== "add-pc" || literal < base || literal + 4 > base + data.length) return;
    const counter = programCounter(user.address, user.mode);
    found.push({
      address: (counter + units.wordAt(data, literal - base)) & ~1,
      by,
      redirect: (label) => ({
        offset: literal - base,
        bytes: units.word(literal - counter),
        fixups: [{ offset: 0, type: R_ARM.REL32, label, addend: 0 }],
      }),
    });
  });
  return found;
}

function firstUser(instructions: DecodedInstruction[], index: number): DecodedInstruction | undefined {
  const loaded = instructions[index]!.effects.writes;
  for (let next = index + 1; next < instructions.length; next++) {
    const { reads, writes } = instructions[next]!.effects;
    if ((reads | writes) & loaded) return instructions[next];
  }
  return undefined;
}
