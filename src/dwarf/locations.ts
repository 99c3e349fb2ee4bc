// Whether a parameter arrives from the caller. An optimiser that drops one leaves it with no
// location, or with one that says how to compute it. Reference: DWARF 5, sections 2.6 and 7.7.
import type { ByteReader } from "../support/bytes.js";
import { AT, FORM } from "./constants.js";
import type { Entry } from "./entry.js";
import { readerAt } from "./sections.js";

const OP = {
  addr: 0x03,
  const1u: 0x08,
  consts: 0x11,
  lit0: 0x30,
  lit31: 0x4f,
  implicitValue: 0x9e,
  addrx: 0xa1,
  constx: 0xa2,
  gnuAddrIndex: 0xfb,
  gnuConstIndex: 0xfc,
};
const LIST_ENTRY = {
  end: 0,
  baseAddressx: 1,
  startxEndx: 2,
  startxLength: 3,
  defaultLocation: 5,
  baseAddress: 6,
  startEnd: 7,
  startLength: 8,
};

export function comesFromCaller(parameter: Entry): boolean {
  const location = parameter.values.get(AT.location);
  if (!location || parameter.has(AT.constValue)) return false;
  const expression = location.raw instanceof Uint8Array ? location.raw : firstExpression(parameter);
  const operation = expression?.[0];
  return operation !== undefined && !pushesConstant(operation);
}

function pushesConstant(operation: number): boolean {
  if ([OP.addr, OP.addrx, OP.constx, OP.gnuAddrIndex, OP.gnuConstIndex, OP.implicitValue].includes(operation))
    return true;
  return (
    (operation >= OP.const1u && operation <= OP.consts) || (operation >= OP.lit0 && operation <= OP.lit31)
  );
}

function firstExpression({ unit, values }: Entry): Uint8Array | undefined {
  const { form, raw } = values.get(AT.location)!;
  const { sections, version, offsetSize, addressSize, root, skeleton } = unit;
  let offset = Number(raw);
  if (version < 5 && skeleton) return firstOldSplitExpression(readerAt(sections, ".debug_loc", offset));
  if (version < 5) return firstOldExpression(readerAt(sections, ".debug_loc", offset), addressSize);
  if (form === FORM.loclistx) {
    // A split unit's list of offsets is right after the header of the section.
    const headerBytes = offsetSize === 4 ? 12 : 20;
    const base = root.number(AT.loclistsBase) ?? (skeleton ? headerBytes : 0);
    offset = base + readerAt(sections, ".debug_loclists", base + offset * offsetSize).unsigned(offsetSize);
  }

  const reader = readerAt(sections, ".debug_loclists", offset);
  for (let kind = reader.unsigned(1); kind !== LIST_ENTRY.end; kind = reader.unsigned(1)) {
    const addresses =
      { [LIST_ENTRY.baseAddress]: 1, [LIST_ENTRY.startEnd]: 2, [LIST_ENTRY.startLength]: 1 }[kind] ?? 0;
    const setsBase = kind === LIST_ENTRY.baseAddressx || kind === LIST_ENTRY.baseAddress;
    const operands = setsBase ? 1 : kind === LIST_ENTRY.defaultLocation ? 0 : 2;
    reader.skip(addresses * addressSize);
    for (let left = operands - addresses; left > 0; left--) reader.uleb();
    if (!setsBase) return reader.bytes(reader.uleb());
  }
  return undefined;
}

function firstOldExpression(reader: ByteReader, addressSize: number): Uint8Array | undefined {
  for (;;) {
    const range = reader.bytes(2 * addressSize);
    if (range.every((byte) => byte === 0)) return undefined;
    const setsBase = range.subarray(0, addressSize).every((byte) => byte === 0xff);
    if (!setsBase) return reader.bytes(reader.unsigned(2));
  }
}

/** Split DWARF 4 has the first kinds of entry of DWARF 5, but its lengths and offsets are of fixed size. */
function firstOldSplitExpression(reader: ByteReader): Uint8Array | undefined {
  for (let kind = reader.unsigned(1); kind !== LIST_ENTRY.end; kind = reader.unsigned(1)) {
    if (kind <= LIST_ENTRY.startxLength) reader.uleb();
    else reader.skip(4);
    if (kind === LIST_ENTRY.baseAddressx) continue;
    if (kind === LIST_ENTRY.startxEndx) reader.uleb();
    else reader.skip(4);
    return reader.bytes(reader.unsigned(2));
  }
  return undefined;
}
