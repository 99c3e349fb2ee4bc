// The instructions that count from their own address: where they lead, and how to aim them elsewhere.
// Reference: Arm Architecture Reference Manual for A-profile, C4, "A64 Instruction Set Encoding".
import { asBuffer, signExtend } from "../../src/support/bytes.js";
import { type Label, type Patch, wordBytes } from "../common/code.js";
import type { DecodedInstruction } from "../common/instruction.js";
import { BRANCH_RELOCATIONS, R_AARCH64 as R } from "./relocations.js";

export const INSTRUCTION_BYTES = 4;

interface Form {
  /** An instruction has this form if its bits under `mask` equal `value`. */
  mask: number;
  value: number;
  /** The field that has its distance, in instructions. */
  lowBit: number;
  width: number;
  relocation: number;
}

const FORMS = {
  bl: { mask: 0xfc000000, value: 0x94000000, lowBit: 0, width: 26, relocation: R.CALL26 },
  b: { mask: 0xfc000000, value: 0x14000000, lowBit: 0, width: 26, relocation: R.JUMP26 },
  bCondition: { mask: 0xff000000, value: 0x54000000, lowBit: 5, width: 19, relocation: R.CONDBR19 },
  cbz: { mask: 0x7e000000, value: 0x34000000, lowBit: 5, width: 19, relocation: R.CONDBR19 },
  tbz: { mask: 0x7e000000, value: 0x36000000, lowBit: 5, width: 14, relocation: R.TSTBR14 },
  adr: { mask: 0x9f000000, value: 0x10000000, lowBit: 5, width: 19, relocation: R.ADR_PREL_LO21 },
  // It is never redirected.
  ldrLiteral: { mask: 0x3b000000, value: 0x18000000, lowBit: 5, width: 19, relocation: R.NONE },
} satisfies Record<string, Form>;
const ALL_FORMS: Form[] = Object.values(FORMS);

/** `adr` counts in bytes, and has the two lowest bits of its distance here. */
const ADR_REMAINDER_BIT = 29;

/** Where the instruction at `offset` leads, if `bytes` are at `start`. */
export function placesOf(
  bytes: Uint8Array,
  offset: number,
  start: number,
): Pick<DecodedInstruction, "branchesTo" | "mentions"> {
  const word = wordAt(bytes, offset);
  const form = formOf(word);
  if (!form) return { branchesTo: undefined, mentions: undefined };

  const place = start + offset + INSTRUCTION_BYTES * signExtend(word >>> form.lowBit, form.width);
  if (BRANCH_RELOCATIONS.has(form.relocation)) return { branchesTo: place, mentions: undefined };
  if (form === FORMS.ldrLiteral) return { branchesTo: undefined, mentions: { address: place, loads: true } };
  const remainder = (word >>> ADR_REMAINDER_BIT) & 0b11;
  return { branchesTo: undefined, mentions: { address: place + remainder, loads: false } };
}

/** The first instruction in `bytes`, with a relocation in place of its distance. */
export function aimedAt(bytes: Uint8Array, label: Label): Patch {
  const word = wordAt(bytes, 0);
  const { lowBit, width, relocation } = formOf(word)!;
  const distanceField = (2 ** width - 1) << lowBit;
  return {
    bytes: wordBytes(word & ~distanceField),
    fixups: [{ offset: 0, type: relocation, label, addend: 0 }],
  };
}

/** Instructions are little-endian even where data is not. */
function wordAt(bytes: Uint8Array, offset: number): number {
  return asBuffer(bytes).readUInt32LE(offset);
}

function formOf(word: number): Form | undefined {
  return ALL_FORMS.find(({ mask, value }) => (word & mask) >>> 0 === value);
}
