// A relocatable object in memory. Its parts refer to each other directly, and get their table
// indices only when written, so that adding or reordering symbols cannot break a reference.
import { SHF, SHT } from "./constants.js";
import type { Format } from "./layout.js";

export interface ElfObject {
  format: Format;
  machine: number;
  /** The original header. The writer changes only what describes the section table. */
  header: Uint8Array;
  /** Without the null section and the null symbol. */
  sections: Section[];
  symbols: ElfSymbol[];
  symbolTable: Section | undefined;
  sectionNames: Section;
}

export interface Named {
  name: string;
  /** Where the name is in its string table. Absent for a new name. */
  nameOffset?: number;
}

export interface Section extends Named {
  type: number;
  flags: number;
  address: number;
  alignment: number;
  entrySize: number;
  /** Stale in the tables that the writer builds: symbols, relocations, groups and symbol lists. */
  data: Uint8Array;
  /** The size of a NOBITS section, which has no data. */
  reservedSize: number;
  link: Section | number;
  info: Section | number;
  /** What patches this section, and the REL or RELA section that stores it. */
  relocations: Relocation[];
  relocationTable?: Section;
  /** In a GROUP section, the group. */
  group?: Group;
  memberOf?: Group;
  /** In `.llvm_addrsig`, the symbols whose address matters. */
  listedSymbols?: ElfSymbol[];
  /** Where the data was in the file that was read. */
  fileOffset?: number;
}

export interface Group {
  flags: number;
  signature: ElfSymbol;
  members: Section[];
}

export interface ElfSymbol extends Named {
  value: bigint;
  size: number;
  binding: number;
  type: number;
  other: number;
  /** A number is one of the special indices: undefined, absolute, common. */
  section: Section | number;
}

export interface Relocation {
  offset: number;
  type: number;
  symbol: ElfSymbol | undefined;
  /** Zero in a REL table, where the addend is in the bytes that are patched. */
  addend: bigint;
}

export function sizeOf(section: Section): number {
  return section.type === SHT.NOBITS ? section.reservedSize : section.data.length;
}

export function holdsCode(section: Section): boolean {
  return (section.flags & SHF.EXECINSTR) !== 0 && section.type === SHT.PROGBITS;
}

export function isLoaded(section: Section): boolean {
  return (section.flags & SHF.ALLOC) !== 0;
}

export function sectionOf(symbol: ElfSymbol): Section | undefined {
  return typeof symbol.section === "number" ? undefined : symbol.section;
}

export function findSection(object: ElfObject, name: string): Section | undefined {
  return object.sections.find((section) => section.name === name && !section.memberOf);
}
