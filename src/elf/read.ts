import { ByteReader } from "../support/bytes.js";
import { damaged, Refusal } from "../support/errors.js";
import { checkLimit } from "../support/limits.js";
import { SHF, SHN, SHT } from "./constants.js";
import { readHeaders, type SectionHeader } from "./headers.js";
import { RECORD_SIZE, Records, RELOCATION, relocationTypeBits, SYMBOL, WORD } from "./layout.js";
import type { ElfObject, ElfSymbol, Group, Section } from "./model.js";

/** Parses a relocatable object. Sections share their bytes with `file`: copy before you patch. */
export function readObject(file: Buffer): ElfObject {
  const { format, machine, sections: headers, sectionNamesIndex } = readHeaders(file);
  const sections = headers.slice(1).map((header) => toSection(header, file));
  const sectionNames = entryAt(sections, sectionNamesIndex, "section");
  if (sectionNames.type !== SHT.STRTAB) throw damaged("its section names are missing");

  const symbolTables = sections.filter((section) => section.type === SHT.SYMTAB);
  if (symbolTables.length > 1) throw damaged("it has more than one symbol table");
  const object: ElfObject = {
    format,
    machine,
    header: file.subarray(0, RECORD_SIZE.header[format.bits]),
    sections,
    symbols: [],
    symbolTable: symbolTables[0],
    sectionNames,
  };

  const sectionNameAt = nameReader(sectionNames);
  for (const section of sections) {
    section.name = sectionNameAt(section.nameOffset!);
    resolveLinks(section, sections);
  }
  object.symbols = readSymbols(object);
  for (const section of sections) readSymbolReferences(object, section);
  return object;
}

function toSection(header: SectionHeader, file: Buffer): Section {
  const { offset, size, ...fields } = header;
  const hasData = header.type !== SHT.NOBITS && header.type !== SHT.NULL;
  return {
    ...fields,
    name: "",
    data: hasData ? file.subarray(offset, offset + size) : new Uint8Array(),
    reservedSize: header.type === SHT.NOBITS ? size : 0,
    relocations: [],
    fileOffset: offset,
  };
}

function resolveLinks(section: Section, sections: Section[]): void {
  section.link = sections[(section.link as number) - 1] ?? section.link;
  const infoIsSection = isRelocationTable(section) || (section.flags & SHF.INFO_LINK) !== 0;
  if (infoIsSection) section.info = sections[(section.info as number) - 1] ?? section.info;
}

function readSymbols(object: ElfObject): ElfSymbol[] {
  const { symbolTable, sections, format } = object;
  if (!symbolTable) return [];
  const names = symbolTable.link;
  if (typeof names === "number" || names.type !== SHT.STRTAB) throw damaged("its symbol names are missing");
  const extendedIndices = sections.find((section) => section.type === SHT.SYMTAB_SHNDX);

  const sectionFor = (index: number, symbolIndex: number): Section | number => {
    if (index === SHN.XINDEX) {
      const table = new ByteReader(extendedIndices?.data ?? new Uint8Array(), format.littleEndian);
      table.offset = symbolIndex * 4;
      return entryAt(sections, table.unsigned(4), "section");
    }
    return index === SHN.UNDEF || index >= SHN.LORESERVE ? index : entryAt(sections, index, "section");
  };

  const nameAt = nameReader(names);
  const records = new Records(symbolTable.data, format);
  const starts = recordStarts(symbolTable, RECORD_SIZE.symbol[format.bits]).slice(1);
  return starts.map((start, position) => {
    const nameOffset = records.get(start, SYMBOL.name);
    const info = records.get(start, SYMBOL.info);
    return {
      name: nameAt(nameOffset),
      nameOffset,
      value: records.getExact(start, SYMBOL.value),
      size: records.get(start, SYMBOL.size),
      binding: info >> 4,
      type: info & 0xf,
      other: records.get(start, SYMBOL.other),
      section: sectionFor(records.get(start, SYMBOL.section), position + 1),
    };
  });
}

/** Every section that holds symbol indices has to be understood, because the indices will change. */
function readSymbolReferences(object: ElfObject, section: Section): void {
  const usesSymbols = section.link === object.symbolTable;
  if (isRelocationTable(section) || section.type === SHT.GROUP) {
    if (!usesSymbols) throw damaged(`${section.name} is not linked to the symbol table`);
    if (section.type === SHT.GROUP) section.group = readGroup(object, section);
    else readRelocations(object, section);
  } else if (usesSymbols && section.type === SHT.LLVM_ADDRSIG) {
    const reader = new ByteReader(section.data, object.format.littleEndian);
    section.listedSymbols = [];
    while (!reader.atEnd) section.listedSymbols.push(entryAt(object.symbols, reader.uleb(), "symbol"));
  } else if (
    usesSymbols &&
    ![SHT.SYMTAB_SHNDX, SHT.LLVM_CALL_GRAPH_PROFILE].some((t) => t === section.type)
  ) {
    throw new Refusal(
      `section ${section.name} refers to symbols in a format (0x${section.type.toString(16)}) that objmock cannot update`,
      "build without the option that adds this section, or remove it with `objcopy --remove-section`",
    );
  }
}

function readRelocations({ format, symbols }: ElfObject, table: Section): void {
  const target = table.info;
  if (typeof target === "number") throw damaged(`${table.name} patches no section`);
  if (target.relocationTable) throw damaged(`${target.name} has two relocation tables`);
  target.relocationTable = table;

  const hasAddends = table.type === SHT.RELA;
  const typeBits = relocationTypeBits(format);
  const records = new Records(table.data, format);
  const starts = recordStarts(table, RECORD_SIZE[hasAddends ? "rela" : "rel"][format.bits]);
  target.relocations = starts.map((start) => {
    const info = records.getExact(start, RELOCATION.info);
    const symbolIndex = Number(info >> BigInt(typeBits));
    return {
      offset: records.get(start, RELOCATION.offset),
      type: Number(BigInt.asUintN(typeBits, info)),
      symbol: symbolIndex === 0 ? undefined : entryAt(symbols, symbolIndex, "symbol"),
      addend: hasAddends ? BigInt.asIntN(format.bits, records.getExact(start, RELOCATION.addend)) : 0n,
    };
  });
}

function readGroup({ format, sections, symbols }: ElfObject, section: Section): Group {
  const records = new Records(section.data, format);
  const [flags = 0, ...indices] = recordStarts(section, 4).map((start) => records.get(start, WORD));
  const group = {
    flags,
    signature: entryAt(symbols, section.info as number, "symbol"),
    members: indices.map((index) => entryAt(sections, index, "section")),
  };
  for (const member of group.members) member.memberOf = group;
  return group;
}

function isRelocationTable(section: Section): boolean {
  return section.type === SHT.REL || section.type === SHT.RELA;
}

function recordStarts(section: Section, recordSize: number): number[] {
  if (section.data.length % recordSize !== 0) throw damaged(`${section.name} ends inside a record`);
  return Array.from({ length: section.data.length / recordSize }, (_, index) => index * recordSize);
}

/** Our lists leave out the null entry that ELF tables start with. */
function entryAt<T>(entries: T[], index: number, kind: string): T {
  const entry = entries[index - 1];
  if (!entry) throw damaged(`it refers to ${kind} ${index}, which does not exist`);
  return entry;
}

/** Any number of entries may share one long name, so the size of the table is no bound. */
function nameReader(table: Section): (offset: number) => string {
  let total = 0;
  return (offset) => {
    const name = offset === 0 ? "" : new ByteReader(table.data, true, offset).string();
    checkLimit("nameBytes", (total += name.length), "the length of its names");
    return name;
  };
}
