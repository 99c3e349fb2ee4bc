// Reading and changing the instructions in an AArch64 object.
import { Refusal } from "../../src/support/errors.js";
import {
  type ComputedAddress,
  type MachineCode,
  NEVER_MOVES_CODE,
  type Reference,
} from "../common/architecture.js";
import type { DecodedInstruction, Mode } from "../common/instruction.js";
import type { ObjectFile, ObjectSymbol, Relocation, Section } from "../common/object.js";
import { loadDecoder } from "./decode.js";
import { MODE } from "./registers.js";
import { aimedAt, INSTRUCTION_BYTES, placesOf } from "./relative.js";
import { ADDRESS_RELOCATIONS, BRANCH_RELOCATIONS, R_AARCH64 as R } from "./relocations.js";

export function machineCode({ format }: ObjectFile): MachineCode {
  if (format.bits !== 64) throw new Refusal("AArch64's ILP32 is unsupported", "compile it with -mabi=lp64");
  return {
    ...NEVER_MOVES_CODE,
    relocationTypes: { address: R.ABS64, word: R.ABS32, relative: R.PREL32 },
    loadDecoder,
    entryOf: (symbol) => ({ offset: Number(symbol.value), mode: MODE }),
    mappingOf,
    reference,
    branchStart: ({ type, offset }) => (BRANCH_RELOCATIONS.has(type) ? offset : undefined),
    possibleTargets,
    redirectBranch: (_instruction, bytes, label) => aimedAt(bytes, label),
    computedAddresses,
    describeNewCode: (edits, section, offset) => edits.addMarker("$x", section, offset),
  };
}

function mappingOf({ name }: ObjectSymbol): Mode | undefined {
  if (/^\$x(\.|$)/.test(name)) return MODE;
  return /^\$d(\.|$)/.test(name) ? "data" : undefined;
}

function reference({ type, addend }: Relocation): Reference {
  const offset = Number(addend);
  if (BRANCH_RELOCATIONS.has(type)) return { kind: "branch", offset };
  if (ADDRESS_RELOCATIONS.has(type)) return { kind: "address", offset, isSlot: type === R.ADR_GOT_PAGE };
  if (type === R.PREL32 || type === R.PREL64) return { kind: "distance", offset };
  return { kind: "other", offset: 0 };
}

function possibleTargets(bytes: Uint8Array, start: number): number[] {
  const targets: number[] = [];
  for (let offset = 0; offset + INSTRUCTION_BYTES <= bytes.length; offset += INSTRUCTION_BYTES) {
    const { branchesTo } = placesOf(bytes, offset, start);
    if (branchesTo !== undefined) targets.push(branchesTo);
  }
  return targets;
}

/** Only `adr` computes an address with no relocation. */
function computedAddresses(
  instructions: DecodedInstruction[],
  { data }: Section,
  base: number,
): ComputedAddress[] {
  return instructions.flatMap((instruction): ComputedAddress | [] => {
    const { mentions } = instruction;
    if (!mentions || mentions.loads) return [];
    const offset = instruction.address - base;
    return {
      address: mentions.address,
      by: instruction,
      redirect: (label) => ({ offset, ...aimedAt(data.subarray(offset), label) }),
    };
  });
}
