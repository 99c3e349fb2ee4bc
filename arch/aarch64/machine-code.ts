import { asBuffer, integerBytes } from "../../src/bytes.js";
import { remembered } from "../../src/collections.js";
import { addSymbol } from "../../src/elf/edit.js";
import type { ElfObject, Relocation } from "../../src/elf/model.js";
import { Refusal } from "../../src/errors.js";
import { type Decoder, type MachineCode, NEVER_MOVES_CODE, type Reference } from "../architecture.js";
import { openCapstone } from "../capstone.js";
import type { Label, Patch } from "../code.js";
import { type DecodedInstruction, type Effects, registerRange, UNKNOWN_EFFECTS } from "../instruction.js";
import { splitOperands } from "../operands.js";
import { MODE } from "./abi.js";
import { describe } from "./effects.js";
import { R_AARCH64 as R } from "./relocations.js";

const CS_ARCH_ARM64 = 1;

/** The instructions that count from their own address: how to tell each, and the field with its distance in words. */
const RELATIVE_FORMS = [
  { mask: 0xfc000000, value: 0x94000000, low: 0, width: 26, type: R.CALL26 },
  { mask: 0xfc000000, value: 0x14000000, low: 0, width: 26, type: R.JUMP26 },
  { mask: 0xff000000, value: 0x54000000, low: 5, width: 19, type: R.CONDBR19 },
  { mask: 0x7e000000, value: 0x34000000, low: 5, width: 19, type: R.CONDBR19 },
  { mask: 0x7e000000, value: 0x36000000, low: 5, width: 14, type: R.TSTBR14 },
  { mask: 0x9f000000, value: 0x10000000, low: 5, width: 19, type: R.ADR_PREL_LO21 },
  // A load of a literal, which is never redirected.
  { mask: 0x3b000000, value: 0x18000000, low: 5, width: 19, type: 0 },
];
type Form = (typeof RELATIVE_FORMS)[number];

const BRANCHES = new Set<number>([R.CALL26, R.JUMP26, R.CONDBR19, R.TSTBR14]);
const ADDRESSES = new Set<number>([
  R.ABS64,
  R.ABS32,
  R.GOT_LD_PREL19,
  R.ADR_GOT_PAGE,
  R.LD64_GOT_LO12_NC,
  R.LD64_GOTPAGE_LO15,
  ...registerRange(R.MOVW_UABS_G0, R.MOVW_UABS_G3),
  ...registerRange(R.ADR_PREL_LO21, R.ADD_ABS_LO12_NC),
]);

export function machineCode({ format }: ElfObject): MachineCode {
  if (format.bits !== 64) throw new Refusal("AArch64's ILP32 is unsupported", "compile it with -mabi=lp64");
  return {
    ...NEVER_MOVES_CODE,
    relocationTypes: { address: R.ABS64, word: R.ABS32, relative: R.PREL32 },
    loadDecoder,
    entryOf: (symbol) => ({ offset: Number(symbol.value), mode: MODE }),
    mappingOf: ({ name }) => ({ x: MODE, d: "data" })[/^\$([xd])(\.|$)/.exec(name)?.[1] ?? ""],
    reference,
    branchStart: ({ type, offset }) => (BRANCHES.has(type) ? offset : undefined),
    possibleTargets: (bytes, address) =>
      registerRange(0, (bytes.length >> 2) - 1).flatMap(
        (index) => placesOf(asBuffer(bytes).readUInt32LE(4 * index), address + 4 * index).branchesTo ?? [],
      ),
    redirectBranch: (_, bytes, label) => aimedAt(bytes, label),
    computedAddresses: (instructions, { data }, base) =>
      instructions
        .filter(({ mentions }) => mentions && !mentions.loads)
        .map((adr) => ({
          address: adr.mentions!.address,
          by: adr,
          redirect: (label) => ({
            offset: adr.address - base,
            ...aimedAt(data.subarray(adr.address - base), label),
          }),
        })),
    describeNewCode: (object, section, offset) =>
      void addSymbol(object, "$x", { section, value: BigInt(offset) }),
  };
}

function reference({ type, addend }: Relocation): Reference {
  const offset = Number(addend);
  if (BRANCHES.has(type)) return { kind: "branch", offset };
  if (ADDRESSES.has(type)) return { kind: "address", offset, isSlot: type === R.ADR_GOT_PAGE };
  return type === R.PREL32 || type === R.PREL64 ? { kind: "distance", offset } : { kind: "other", offset: 0 };
}

function formOf(word: number): Form | undefined {
  return RELATIVE_FORMS.find(({ mask, value }) => (word & mask) >>> 0 === value);
}

function placesOf(word: number, address: number): Pick<DecodedInstruction, "branchesTo" | "mentions"> {
  const form = formOf(word);
  if (!form) return { branchesTo: undefined, mentions: undefined };
  const place = address + 4 * ((word << (32 - form.low - form.width)) >> (32 - form.width));
  if (BRANCHES.has(form.type)) return { branchesTo: place, mentions: undefined };
  const loads = form.type !== R.ADR_PREL_LO21;
  return { branchesTo: undefined, mentions: { address: place + (loads ? 0 : (word >> 29) & 3), loads } };
}

/** Instructions are little-endian even where data is not. */
function aimedAt(bytes: Uint8Array, label: Label): Patch {
  const word = asBuffer(bytes).readUInt32LE(0);
  const { low, width, type } = formOf(word)!;
  const cleared = word & ~((2 ** width - 1) << low);
  return { bytes: integerBytes(cleared >>> 0, 4, true), fixups: [{ offset: 0, type, label, addend: 0 }] };
}

/** Every instruction has four bytes, so one that Capstone does not know hides no other. */
async function loadDecoder(): Promise<Decoder> {
  const disassemble = await openCapstone(CS_ARCH_ARM64, 0);
  const described = new Map<string, Effects>();
  const effectsOf = (text: string): Effects => {
    const [mnemonic = "", operands = ""] = text.split("\t");
    return remembered(described, text, () => describe(mnemonic, splitOperands(operands)));
  };
  return {
    decode(bytes, start) {
      const found: DecodedInstruction[] = [];
      const add = (effects: Effects): void => {
        const offset = 4 * found.length;
        const address = start + offset;
        found.push({
          address,
          size: 4,
          mode: MODE,
          effects,
          ...placesOf(asBuffer(bytes).readUInt32LE(offset), address),
        });
      };
      const count = bytes.length >> 2;
      while (found.length < count) {
        for (const { text } of disassemble(bytes.subarray(4 * found.length), 0)) add(effectsOf(text));
        if (found.length < count) add(UNKNOWN_EFFECTS);
      }
      return found;
    },
  };
}
