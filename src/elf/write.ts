import { ulebBytes } from "../support/bytes.js";
import { alignUp } from "../support/collections.js";
import { SHN, SHT, STB } from "./constants.js";
import { addSection } from "./edit.js";
import {
  HEADER,
  RECORD_SIZE,
  Records,
  RELOCATION,
  relocationTypeBits,
  SECTION,
  SYMBOL,
  WORD,
} from "./layout.js";
import { type ElfObject, type ElfSymbol, type Named, type Section, sizeOf } from "./model.js";

/** Linkers copy sections out of the file, so a larger alignment here would only add padding. */
const MOST_FILE_ALIGNMENT = 64;

type Indices = Map<Section | ElfSymbol, number>;

export function writeObject(object: ElfObject): Buffer {
  encodeTables(object);
  return layOut(object);
}

/** Puts the sections in a file as they are. Their tables must have been encoded. */
export function layOut(object: ElfObject): Buffer {
  const { format, sections } = object;
  const headerSize = RECORD_SIZE.section[format.bits];

  let end = object.header.length;
  const offsets = sections.map((section) => {
    const offset = alignUp(end, Math.min(section.alignment, MOST_FILE_ALIGNMENT));
    end = offset + section.data.length;
    return offset;
  });
  const tableStart = alignUp(end, 8);
  const file = Buffer.alloc(tableStart + (sections.length + 1) * headerSize);
  const records = new Records(file, format);
  const indices = numbered(sections);

  sections.forEach((section, position) => {
    file.set(section.data, offsets[position]);
    const start = tableStart + (position + 1) * headerSize;
    records.set(start, SECTION.name, section.nameOffset!);
    records.set(start, SECTION.type, section.type);
    records.set(start, SECTION.flags, section.flags);
    records.set(start, SECTION.address, section.address);
    records.set(start, SECTION.offset, offsets[position]!);
    records.set(start, SECTION.size, sizeOf(section));
    records.set(start, SECTION.link, indexOf(section.link, indices));
    records.set(start, SECTION.info, indexOf(section.info, indices));
    records.set(start, SECTION.alignment, section.alignment);
    records.set(start, SECTION.entrySize, section.entrySize);
  });

  file.set(object.header);
  records.set(0, HEADER.sectionTable, tableStart);
  // Numbers too large for the header go in the null section.
  const count = sections.length + 1;
  const namesIndex = indexOf(object.sectionNames, indices);
  records.set(0, HEADER.sectionCount, count < SHN.LORESERVE ? count : 0);
  records.set(0, HEADER.sectionNames, namesIndex < SHN.LORESERVE ? namesIndex : SHN.XINDEX);
  if (count >= SHN.LORESERVE) records.set(tableStart, SECTION.size, count);
  if (namesIndex >= SHN.LORESERVE) records.set(tableStart, SECTION.link, namesIndex);
  return file;
}

/** Brings the data of every table up to date with the model. */
export function encodeTables(object: ElfObject): void {
  const extendedIndices = extendedIndexTable(object);
  // ELF wants all local symbols before the others.
  const locals = object.symbols.filter((symbol) => symbol.binding === STB.LOCAL);
  const symbols = [...locals, ...object.symbols.filter((symbol) => symbol.binding !== STB.LOCAL)];
  const indices: Indices = new Map([...numbered(object.sections), ...numbered(symbols)]);

  if (object.symbolTable) {
    storeNames(symbols, object.symbolTable.link as Section);
    object.symbolTable.data = encodeSymbols(object, symbols, indices);
    object.symbolTable.info = locals.length + 1;
  }
  if (extendedIndices) {
    const large = symbols.map(({ section }) =>
      needsExtendedIndex(section, indices) ? indexOf(section, indices) : 0,
    );
    extendedIndices.data = encodeWords(object, [0, ...large]);
  }
  storeNames(object.sections, object.sectionNames);

  for (const section of object.sections) {
    const { group, listedSymbols, relocationTable } = section;
    if (relocationTable) relocationTable.data = encodeRelocations(object, section, indices);
    if (listedSymbols)
      section.data = Buffer.from(listedSymbols.flatMap((s) => ulebBytes(indexOf(s, indices))));
    if (group) {
      section.info = indexOf(group.signature, indices);
      section.data = encodeWords(object, [group.flags, ...group.members.map((m) => indexOf(m, indices))]);
    }
  }
}

function extendedIndexTable(object: ElfObject): Section | undefined {
  const existing = object.sections.find((section) => section.type === SHT.SYMTAB_SHNDX);
  if (existing || !object.symbolTable || object.sections.length < SHN.LORESERVE - 1) return existing;
  const fields = { type: SHT.SYMTAB_SHNDX, alignment: 4, entrySize: 4, link: object.symbolTable };
  return addSection(object, ".symtab_shndx", fields);
}

/** String tables only grow, so every old name stays where it was, whatever its encoding. */
function storeNames(items: Named[], table: Section): void {
  const chunks = [table.data];
  let end = table.data.length;
  for (const item of items) {
    if (item.name === "") item.nameOffset ??= 0;
    if (item.nameOffset !== undefined) continue;
    const bytes = Buffer.from(`${item.name}\0`);
    item.nameOffset = end;
    end += bytes.length;
    chunks.push(bytes);
  }
  table.data = Buffer.concat(chunks);
}

function encodeSymbols({ format }: ElfObject, symbols: ElfSymbol[], indices: Indices): Uint8Array {
  const size = RECORD_SIZE.symbol[format.bits];
  const data = new Uint8Array((symbols.length + 1) * size);
  const records = new Records(data, format);
  symbols.forEach((symbol, position) => {
    const start = (position + 1) * size;
    const { section } = symbol;
    records.set(start, SYMBOL.name, symbol.nameOffset!);
    records.set(start, SYMBOL.value, symbol.value);
    records.set(start, SYMBOL.size, symbol.size);
    records.set(start, SYMBOL.info, (symbol.binding << 4) | symbol.type);
    records.set(start, SYMBOL.other, symbol.other);
    records.set(
      start,
      SYMBOL.section,
      needsExtendedIndex(section, indices) ? SHN.XINDEX : indexOf(section, indices),
    );
  });
  return data;
}

function encodeRelocations({ format }: ElfObject, target: Section, indices: Indices): Uint8Array {
  const hasAddends = target.relocationTable?.type === SHT.RELA;
  const size = RECORD_SIZE[hasAddends ? "rela" : "rel"][format.bits];
  const typeBits = BigInt(relocationTypeBits(format));
  const data = new Uint8Array(target.relocations.length * size);
  const records = new Records(data, format);
  target.relocations.forEach(({ offset, type, symbol, addend }, position) => {
    const start = position * size;
    records.set(start, RELOCATION.offset, offset);
    records.set(start, RELOCATION.info, (BigInt(indexOf(symbol ?? 0, indices)) << typeBits) | BigInt(type));
    if (hasAddends) records.set(start, RELOCATION.addend, addend);
  });
  return data;
}

function encodeWords({ format }: ElfObject, words: number[]): Uint8Array {
  const data = new Uint8Array(words.length * 4);
  const records = new Records(data, format);
  words.forEach((word, position) => records.set(position * 4, WORD, word));
  return data;
}

function needsExtendedIndex(section: Section | number, indices: Indices): boolean {
  return typeof section !== "number" && indexOf(section, indices) >= SHN.LORESERVE;
}

function numbered(items: (Section | ElfSymbol)[]): Indices {
  return new Map(items.map((item, position) => [item, position + 1]));
}

function indexOf(item: Section | ElfSymbol | number, indices: Indices): number {
  if (typeof item === "number") return item;
  const index = indices.get(item);
  if (index === undefined) throw new Error(`${item.name} is still referred to, but was removed`);
  return index;
}
