// The ELF header and the section table, read with elfy. Its gaps are all closed here: it reads the
// alignment and entry size of ELF64 sections two bytes early, it turns types and flags into names
// that lose the ones it does not know, and it has no extended section numbers.
import elfy from "elfy";
import { damaged, Refusal } from "../support/errors.js";
import { ET_REL, SHN, SHT } from "./constants.js";
import { type Format, HEADER, RECORD_SIZE, Records, SECTION } from "./layout.js";

export interface SectionHeader {
  nameOffset: number;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
  info: number;
  alignment: number;
  entrySize: number;
}

export interface Headers {
  format: Format;
  machine: number;
  /** With the null section, so that positions are section indices. */
  sections: SectionHeader[];
  sectionNamesIndex: number;
}

export function isElf(bytes: Uint8Array): boolean {
  return bytes[0] === 0x7f && bytes[1] === 0x45 && bytes[2] === 0x4c && bytes[3] === 0x46;
}

export function readHeaders(file: Buffer): Headers {
  const format = readFormat(file);
  const records = new Records(file, format);
  if (records.get(0, HEADER.type) !== ET_REL || records.get(0, HEADER.programCount) !== 0) {
    throw new Refusal(
      "this is an already linked program or library, not a relocatable object",
      "give objmock the .o files, before the link",
    );
  }

  const parser = new elfy.Parser();
  const header = parser.parseHeader(file);
  const entrySize = RECORD_SIZE.section[format.bits];
  if (header.shentsize !== entrySize) throw damaged("its section headers have the wrong size");
  const tableFits = (count: number): boolean =>
    header.shoff > 0 && count > 0 && header.shoff + count * entrySize <= file.length;
  if (!tableFits(1)) throw damaged("its section table is missing");

  // From 65,280 sections on, the null section holds the numbers that the header has no room for.
  const count = header.shnum || records.get(header.shoff, SECTION.size);
  if (!tableFits(count)) throw damaged("its section table runs past the end of the file");

  const sections = parser.parseSections(file, { ...header, shnum: count }).map((section, index) => {
    const start = header.shoff + index * entrySize;
    return {
      nameOffset: section.name,
      type: records.get(start, SECTION.type),
      flags: records.get(start, SECTION.flags),
      address: section.addr,
      offset: section.off,
      size: section.size,
      link: section.link,
      info: section.info,
      alignment: records.get(start, SECTION.alignment),
      entrySize: records.get(start, SECTION.entrySize),
    };
  });
  let storedBytes = 0;
  sections.forEach(({ type, offset, size }, index) => {
    if (type === SHT.NOBITS || type === SHT.NULL) return;
    if (offset + size > file.length) throw damaged(`section ${index} runs past the end of the file`);
    storedBytes += size;
  });
  // Sections that share their bytes could make a small file stand for any amount of work.
  if (storedBytes > file.length) throw damaged("its sections overlap");

  const sectionNamesIndex = header.shstrndx === SHN.XINDEX ? sections[0]!.link : header.shstrndx;
  return { format, machine: records.get(0, HEADER.machine), sections, sectionNamesIndex };
}

function readFormat(file: Buffer): Format {
  const [fileClass, byteOrder] = [file[4], file[5]];
  const isKnown = (value: number | undefined): boolean => value === 1 || value === 2;
  if (!isKnown(fileClass) || !isKnown(byteOrder)) throw damaged("its ELF header is not valid");
  const format: Format = { bits: fileClass === 1 ? 32 : 64, littleEndian: byteOrder === 1 };
  if (file.length < RECORD_SIZE.header[format.bits]) throw damaged("its ELF header is cut short");
  return format;
}
