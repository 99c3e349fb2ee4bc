import { asBuffer } from "../../src/bytes.js";
import { addSymbol } from "../../src/elf/edit.js";
import type { ElfObject, Relocation } from "../../src/elf/model.js";
import { damaged } from "../../src/errors.js";
import { type MachineCode, NEVER_MOVES_CODE, type Reference } from "../architecture.js";
import { type Label, type Patch, wordBytes } from "../code.js";
import type { DecodedInstruction } from "../instruction.js";
import { MODE, type Variant } from "./abi.js";
import { decode, OPCODE } from "./decode.js";
import { R_RISCV as R } from "./relocations.js";

/** The low byte of `e_flags`. */
const FLAGS_AT = { elf32: 36, elf64: 48 };
const EF_RISCV_RVE = 8;
const BRANCHES = new Set<number>([R.CALL, R.CALL_PLT, R.JAL, R.BRANCH, R.RVC_BRANCH, R.RVC_JUMP]);
/** The low half of a relative pair names its high half, and not the target, so it needs no change. */
const ADDRESSES = new Set<number>([R.ABS32, R.ABS64, R.HI20, R.LO12_I, R.PCREL_HI20, R.GOT_HI20]);

export function variantOf({ format, header, sections }: ElfObject): Variant {
  const flags = header[format.bits === 64 ? FLAGS_AT.elf64 : FLAGS_AT.elf32]!;
  const wordSize = format.bits === 64 ? 8 : 4;
  const hasGot = sections.some(({ relocations }) => relocations.some(({ type }) => type === R.GOT_HI20));
  return { wordSize, isEmbedded: (flags & EF_RISCV_RVE) !== 0, usesGot: wordSize === 8 || hasGot };
}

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
    mappingOf: ({ name }) => ({ x: MODE, d: "data" })[/^\$([xd])(rv|\.|$)/.exec(name)?.[1] ?? ""],
    reference,
    branchStart: ({ type, offset }) => (BRANCHES.has(type) ? offset : undefined),
    possibleTargets(bytes, address) {
      const targets: number[] = [];
      for (let offset = 0; offset < bytes.length; offset += 2)
        targets.push(
          ...decode(bytes.subarray(offset, offset + 8), address + offset, variant).flatMap(
            ({ branchesTo }) => branchesTo ?? [],
          ),
        );
      return targets;
    },
    redirectBranch,
    computedAddresses: (instructions) =>
      instructions.flatMap((by) =>
        by.mentions ? [{ address: by.mentions.address, by, redirect: () => undefined }] : [],
      ),
    describeNewCode(object, section, offset) {
      // Where there are no mapping symbols, a first one would say that the code before it is not code.
      const isMapped = object.symbols.some(
        (symbol) => symbol.section === section && symbol.name.startsWith("$d"),
      );
      if (isMapped) addSymbol(object, "$x", { section, value: BigInt(offset) });
    },
  };
}

function reference({ type, addend }: Relocation): Reference {
  const offset = Number(addend);
  if (BRANCHES.has(type)) return { kind: "branch", offset };
  return ADDRESSES.has(type)
    ? { kind: "address", offset, isSlot: type === R.GOT_HI20 }
    : { kind: "other", offset: 0 };
}

/** A pair reaches anywhere, and `jal` 1 MiB. The other branches are too short. */
function redirectBranch({ size }: DecodedInstruction, bytes: Uint8Array, label: Label): Patch | undefined {
  const first = size >= 4 ? asBuffer(bytes).readUInt32LE(0) : 0;
  if (size < 8 && (first & 0x7f) !== OPCODE.jal) return undefined;
  const second = size === 8 ? wordBytes(asBuffer(bytes).readUInt32LE(4) & 0xfffff) : [];
  return {
    bytes: [...wordBytes(first & 0xfff), ...second],
    fixups: [{ offset: 0, type: size === 8 ? R.CALL_PLT : R.JAL, label, addend: 0 }],
  };
}

/** A distance in debug information is one relocation that adds or sets, and one that subtracts. */
function applyRelocation(data: Uint8Array, { type, offset }: Relocation, value: number): void {
  const change = (bitCount: number, next: (old: number) => number): void => {
    const size = Math.ceil(bitCount / 8);
    if (offset + size > data.length) throw damaged("a relocation is outside its section");
    const [whole, range] = [asBuffer(data).readUIntLE(offset, size), 2 ** bitCount];
    const field = ((next(whole % range) % range) + range) % range;
    asBuffer(data).writeUIntLE(whole - (whole % range) + field, offset, size);
  };
  // Our made-up addresses fit 32 bits, so the upper half of a 64-bit field stays zero.
  const widthAfter = (first: number): number => Math.min(8 << (type - first), 32);
  if (type >= R.ADD8 && type < R.SUB8) change(widthAfter(R.ADD8), (old) => old + value);
  if (type >= R.SUB8 && type < R.SUB8 + 4) change(widthAfter(R.SUB8), (old) => old - value);
  if (type >= R.SET8 && type < R.PCREL32) change(widthAfter(R.SET8), () => value);
  if (type === R.SUB6) change(6, (old) => old - value);
  if (type === R.SET6) change(6, () => value);
}
