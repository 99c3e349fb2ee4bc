// Changes to an object. Sections are only ever added at the end of the table, and bytes at the end
// of a section, so that whatever we do not understand keeps its meaning.
import { alignUp, unique } from "../support/collections.js";
import { SHF, SHN, SHT, STB, STT } from "./constants.js";
import { RECORD_SIZE } from "./layout.js";
import type { ElfObject, ElfSymbol, Relocation, Section } from "./model.js";

/** Private copies of section data, with room to grow. */
const storage = new WeakMap<Section, Uint8Array>();

export function addSection(object: ElfObject, name: string, fields: Partial<Section>): Section {
  const section: Section = {
    name,
    type: SHT.PROGBITS,
    flags: 0,
    address: 0,
    alignment: 1,
    entrySize: 0,
    data: new Uint8Array(),
    reservedSize: 0,
    link: 0,
    info: 0,
    relocations: [],
    ...fields,
  };
  object.sections.push(section);
  if (section.memberOf) {
    section.flags |= SHF.GROUP;
    section.memberOf.members.push(section);
  }
  return section;
}

export function addSymbol(object: ElfObject, name: string, fields: Partial<ElfSymbol>): ElfSymbol {
  const defaults = { value: 0n, size: 0, binding: STB.LOCAL, type: STT.NOTYPE, other: 0, section: SHN.UNDEF };
  const symbol = { name, ...defaults, ...fields };
  object.symbols.push(symbol);
  return symbol;
}

export function renameSymbol(symbol: ElfSymbol, name: string): void {
  symbol.name = name;
  delete symbol.nameOffset;
}

export function renameSection(section: Section, name: string): void {
  section.name = name;
  delete section.nameOffset;
}

/** Makes the REL or RELA table of `section`, if it has none. */
export function ensureRelocationTable(object: ElfObject, section: Section, withAddends: boolean): Section {
  const kind = withAddends ? "rela" : "rel";
  section.relocationTable ??= addSection(object, `.${kind}${section.name}`, {
    type: withAddends ? SHT.RELA : SHT.REL,
    flags: SHF.INFO_LINK,
    alignment: object.format.bits / 8,
    entrySize: RECORD_SIZE[kind][object.format.bits],
    link: object.symbolTable,
    info: section,
    memberOf: section.memberOf,
  });
  return section.relocationTable;
}

export function patchBytes(section: Section, offset: number, bytes: ArrayLike<number>): void {
  resize(section, Math.max(section.data.length, offset + bytes.length));
  section.data.set(bytes, offset);
}

/** Returns the offset of the new bytes. */
export function appendBytes(section: Section, bytes: ArrayLike<number>, alignment = 1): number {
  const offset = alignUp(section.data.length, alignment);
  section.alignment = Math.max(section.alignment, alignment);
  patchBytes(section, offset, bytes);
  return offset;
}

function resize(section: Section, size: number): void {
  let store = storage.get(section);
  if (store?.buffer !== section.data.buffer || size > store.length) {
    store = new Uint8Array(Math.ceil(size * 1.5));
    store.set(section.data);
    storage.set(section, store);
  }
  section.data = store.subarray(0, size);
}

/** Makes everything that refers to `old` refer to `replacement`, and removes `old`. */
export function replaceSymbol(object: ElfObject, old: ElfSymbol, replacement: ElfSymbol): void {
  const swap = (symbol: ElfSymbol): ElfSymbol => (symbol === old ? replacement : symbol);
  for (const section of object.sections) {
    for (const relocation of section.relocations) relocation.symbol &&= swap(relocation.symbol);
    section.listedSymbols &&= section.listedSymbols.map(swap);
    if (section.group) section.group.signature = swap(section.group.signature);
  }
  object.symbols = object.symbols.filter((symbol) => symbol !== old);
}

/** With --icf=safe, a linker gives identical functions one address unless `.llvm_addrsig` lists them. */
export function markAddressSignificant(object: ElfObject, symbols: Iterable<ElfSymbol>): void {
  for (const section of object.sections)
    section.listedSymbols &&= unique([...section.listedSymbols, ...symbols]);
}

/** Removes those of `candidates` that no relocation or group needs. */
export function removeUnusedSymbols(object: ElfObject, candidates: Iterable<ElfSymbol>): void {
  const unused = new Set<ElfSymbol | undefined>(candidates);
  for (const section of object.sections) {
    unused.delete(section.group?.signature);
    for (const relocation of section.relocations) unused.delete(relocation.symbol);
  }
  const stays = (symbol: ElfSymbol): boolean => !unused.has(symbol);
  object.symbols = object.symbols.filter(stays);
  for (const section of object.sections) section.listedSymbols &&= section.listedSymbols.filter(stays);
}

/** Linkers expect relocations in the order of their offsets. Those at one offset keep their order. */
export function sortRelocations(section: Section): void {
  section.relocations.sort((a: Relocation, b: Relocation) => a.offset - b.offset);
}
