// Reading and changing the instructions in a RISC-V object.
import { asBuffer } from "../../src/support/bytes.js";
import {
  type ComputedAddress,
  type MachineCode,
  NEVER_MOVES_CODE,
  type Reference,
} from "../common/architecture.js";
import { type Label, type Patch, wordBytes } from "../common/code.js";
import type { DecodedInstruction, Mode } from "../common/instruction.js";
import type { ObjectEdits, ObjectSymbol, Relocation, Section } from "../common/object.js";
import { applyRelocation } from "./debug-relocations.js";
import { decode } from "./decode.js";
import { encode, fieldsOf, OPCODE, SIZE } from "./encoding.js";
import { MODE } from "./registers.js";
import { R_RISCV as R } from "./relocations.js";
import type { Variant } from "./variant.js";

const BRANCHES = new Set<number>([R.CALL, R.CALL_PLT, R.JAL, R.BRANCH, R.RVC_BRANCH, R.RVC_JUMP]);
/** The low half of a relative pair names its high half, and not the target, so it needs no change. */
const ADDRESSES = new Set<number>([R.ABS32, R.ABS64, R.HI20, R.LO12_I, R.PCREL_HI20, R.GOT_HI20]);

export function machineCode(variant: Variant): MachineCode {
  return {
    ...NEVER_MOVES_CODE,
    linkerShortensCode: true,
    relocationTypes: {
      address: variant.wordSize === 8 ? R.ABS64 : R.ABS32,
      word: R.ABS32,
      relative: R.PCREL32,
    },
    applyRelocation,
    loadDecoder: () => Promise.resolve({ decode: (bytes, address) => decode(bytes, address, variant) }),
    entryOf: (symbol) => ({ offset: Number(symbol.value), mode: MODE }),
    mappingOf,
    reference,
    branchStart: ({ type, offset }) => (BRANCHES.has(type) ? offset : undefined),
    possibleTargets: (bytes, address) => possibleTargets(bytes, address, variant),
    redirectBranch,
    computedAddresses,
    describeNewCode,
  };
}

/** The instruction set may follow, as in `$xrv32i2p0`. */
function mappingOf({ name }: ObjectSymbol): Mode | undefined {
  if (/^\$x(rv|\.|$)/.test(name)) return MODE;
  return /^\$d(rv|\.|$)/.test(name) ? "data" : undefined;
}

function reference({ type, addend }: Relocation): Reference {
  const offset = Number(addend);
  if (BRANCHES.has(type)) return { kind: "branch", offset };
  if (ADDRESSES.has(type)) return { kind: "address", offset, isSlot: type === R.GOT_HI20 };
  return { kind: "other", offset: 0 };
}

/** An instruction may start at any even offset. */
function possibleTargets(bytes: Uint8Array, start: number, variant: Variant): number[] {
  const targets: number[] = [];
  for (let offset = 0; offset < bytes.length; offset += SIZE.compressed) {
    const instructions = decode(bytes.subarray(offset, offset + SIZE.pair), start + offset, variant);
    targets.push(...instructions.flatMap(({ branchesTo }) => branchesTo ?? []));
  }
  return targets;
}

/** A pair reaches anywhere, and `jal` 1 MiB. The other branches are too short. */
function redirectBranch({ size }: DecodedInstruction, bytes: Uint8Array, label: Label): Patch | undefined {
  if (size === SIZE.compressed) return undefined;
  const aimed = (type: number, words: number[]): Patch => ({
    bytes: words.flatMap(wordBytes),
    fixups: [{ offset: 0, type, label, addend: 0 }],
  });

  // Each instruction is written again without the fields that held its distance.
  const first = fieldsOf(asBuffer(bytes).readUInt32LE(0));
  const firstWord = encode({ opcode: first.opcode, to: first.to });
  if (size === SIZE.full) return first.opcode === OPCODE.jal ? aimed(R.JAL, [firstWord]) : undefined;
  const jalr = fieldsOf(asBuffer(bytes).readUInt32LE(SIZE.full));
  return aimed(R.CALL_PLT, [firstWord, encode({ ...jalr, other: 0 })]);
}

/** These are pairs with no relocation. They are found so that they can be reported, and cannot be changed. */
function computedAddresses(instructions: DecodedInstruction[]): ComputedAddress[] {
  return instructions.flatMap((by) =>
    by.mentions ? [{ address: by.mentions.address, by, redirect: () => undefined }] : [],
  );
}

/** Where there are no mapping symbols, a first one would say that the code before it is not code. */
function describeNewCode(edits: ObjectEdits, section: Section, offset: number): void {
  const hasData = edits.object.symbols.some(
    (symbol) => symbol.section === section && symbol.name.startsWith("$d"),
  );
  if (hasData) edits.addMarker("$x", section, offset);
}
