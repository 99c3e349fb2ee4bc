import { asBuffer } from "../../src/bytes.js";
import type { ElfObject, Relocation, Section } from "../../src/elf/model.js";
import { damaged } from "../../src/errors.js";
import type { MachineCode, Reference } from "../architecture.js";
import { type Label, type Patch, wordBytes } from "../code.js";
import type { DecodedInstruction } from "../instruction.js";
import { loadDecoder } from "../x86_64/decode.js";
import { absoluteKind, machineCode as wideMachineCode } from "../x86_64/machine-code.js";

/** PLT32 has the number that it has on x86_64. */
export const R_386 = { ABS32: 1, PC32: 2, GOT32: 3, PLT32: 4, GOTOFF: 9, GOTPC: 10, GOT32X: 43 } as const;

export function machineCode(object: ElfObject): MachineCode {
  return {
    ...wideMachineCode(object),
    relocationsHaveAddends: false,
    relocationTypes: { address: R_386.ABS32, word: R_386.ABS32, relative: R_386.PC32 },
    loadDecoder: () => loadDecoder(4),
    reference,
    redirectBranch,
    redirectAddress: ({ type }, _, label) => ({
      bytes: wordBytes(0),
      fixups: [{ offset: 0, type, label, addend: 0 }],
    }),
  };
}

function reference(
  { type, offset: at }: Relocation,
  { data, name }: Section,
  base: number,
  instruction?: DecodedInstruction,
): Reference {
  if (type === R_386.GOTPC || !Object.values<number>(R_386).includes(type))
    return { kind: "other", offset: 0 };
  if (at + 4 > data.length) throw damaged(`a relocation is outside ${name}`);
  const offset = asBuffer(data).readInt32LE(at);
  if (type === R_386.ABS32 || type === R_386.GOTOFF) return { kind: absoluteKind(instruction), offset };
  // With -fno-plt a call goes through the callee's slot in the GOT.
  if (type === R_386.GOT32 || type === R_386.GOT32X)
    return { kind: (instruction?.effects.flow ?? "next") === "next" ? "address" : "branch", offset };
  if (instruction?.branchesTo === undefined) return { kind: "distance", offset };
  return { kind: "branch", offset: offset + instruction.address + instruction.size - (base + at) };
}

/** Only a call that went through the PLT before has %ebx ready for that. */
function redirectBranch(
  instruction: DecodedInstruction,
  bytes: Uint8Array,
  label: Label,
  old?: Relocation,
): Patch | undefined {
  if (bytes.length < 5) return undefined;
  const offset = bytes.length - 4;
  const field = wordBytes(instruction.branchesTo === undefined ? 0 : -4);
  return {
    bytes: [...bytes.subarray(0, offset), ...field],
    fixups: [{ offset, type: old?.type ?? R_386.PC32, label, addend: 0 }],
  };
}
