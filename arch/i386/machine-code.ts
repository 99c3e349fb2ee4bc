// Reading and changing the instructions in an i386 object: as on x86_64, but for the relocations.
import { asBuffer } from "../../src/support/bytes.js";
import { damaged } from "../../src/support/errors.js";
import type { MachineCode, Reference } from "../common/architecture.js";
import { type Label, type Patch, wordBytes } from "../common/code.js";
import type { DecodedInstruction } from "../common/instruction.js";
import type { ObjectFile, Relocation, Section } from "../common/object.js";
import { loadDecoder } from "../x86_64/decode.js";
import { absoluteKind, machineCode as wideMachineCode } from "../x86_64/machine-code.js";
import { FIELD_BYTES, R_386 as R } from "./relocations.js";

/** The relocations whose value depends on their symbol. That of GOTPC does not. */
const REFERENCES = new Set<number>([R.ABS32, R.PC32, R.GOT32, R.PLT32, R.GOTOFF, R.GOT32X]);

export function machineCode(object: ObjectFile): MachineCode {
  return {
    ...wideMachineCode(object),
    relocationsHaveAddends: false,
    relocationTypes: { address: R.ABS32, word: R.ABS32, relative: R.PC32 },
    loadDecoder: () => loadDecoder(4),
    reference,
    redirectBranch,
    redirectAddress: ({ type }, _section, label) => ({
      bytes: wordBytes(0),
      fixups: [{ offset: 0, type, label, addend: 0 }],
    }),
  };
}

function reference(
  { type, offset: field }: Relocation,
  { data, name }: Section,
  base: number,
  instruction?: DecodedInstruction,
): Reference {
  if (!REFERENCES.has(type)) return { kind: "other", offset: 0 };
  if (field + FIELD_BYTES > data.length) throw damaged(`a relocation is outside ${name}`);
  const addend = asBuffer(data).readInt32LE(field);

  if (type === R.ABS32 || type === R.GOTOFF) return { kind: absoluteKind(instruction), offset: addend };
  if (type === R.GOT32 || type === R.GOT32X) {
    // With -fno-plt a call goes through the callee's slot in the GOT.
    const branches = instruction !== undefined && instruction.effects.flow !== "next";
    return { kind: branches ? "branch" : "address", offset: addend };
  }
  if (instruction?.branchesTo === undefined) return { kind: "distance", offset: addend };
  // The linker counts from the field, and the CPU from the end of the instruction.
  const fieldToEnd = instruction.address + instruction.size - (base + field);
  return { kind: "branch", offset: addend + fieldToEnd };
}

/** It keeps the relocation's type, since only a call that went through the PLT before has %ebx ready for that. */
function redirectBranch(
  instruction: DecodedInstruction,
  bytes: Uint8Array,
  label: Label,
  old?: Relocation,
): Patch | undefined {
  const field = bytes.length - FIELD_BYTES;
  if (field <= 0) return undefined;
  const isDirect = instruction.branchesTo !== undefined;
  return {
    bytes: [...bytes.subarray(0, field), ...wordBytes(isDirect ? -FIELD_BYTES : 0)],
    fixups: [{ offset: field, type: old?.type ?? R.PC32, label, addend: 0 }],
  };
}
