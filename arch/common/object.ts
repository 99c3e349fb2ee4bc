// What a CPU's code sees of an ELF object. The model in src/elf fits these types, and has more.

export interface ObjectFile {
  format: { bits: 32 | 64; littleEndian: boolean };
  /** The bytes of the ELF header, for the CPU's own flags. */
  header: Uint8Array;
  sections: Section[];
  symbols: ObjectSymbol[];
}

export interface Section {
  name: string;
  type: number;
  flags: number;
  data: Uint8Array;
  link: Section | number;
  relocations: Relocation[];
}

export interface ObjectSymbol {
  name: string;
  value: bigint;
  type: number;
  section: Section | number;
}

export interface Relocation {
  offset: number;
  type: number;
  symbol: ObjectSymbol | undefined;
  /** Zero in a REL table, where the addend is in the bytes that are patched. */
  addend: bigint;
}

/** The changes that a CPU may make to an object, to describe code that was added to it. */
export interface ObjectEdits {
  object: ObjectFile;
  /** A local symbol that marks a place. */
  addMarker(name: string, section: Section, offset: number): ObjectSymbol;
  /** The global symbol of that name, which is added if the object lacks it. */
  importSymbol(name: string): ObjectSymbol;
  /** Appends an entry to a table. The offsets of its relocations count from the entry's start. */
  appendEntry(table: Section, bytes: number[], relocations: Relocation[]): void;
}

/** Values from the System V gABI. */
export const STT_FUNC = 2;
export const STT_SECTION = 3;
export const SHF_ALLOC = 0x2;
