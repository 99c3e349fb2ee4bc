import { ByteReader } from "../support/bytes.js";
import { damaged } from "../support/errors.js";

/** Debug sections as they would be after linking: uncompressed, with their relocations applied. */
export interface DebugSections {
  littleEndian: boolean;
  /** Every section of that name. Only type units come in more than one. */
  all(name: string): Uint8Array[];
}

export function readerAt(sections: DebugSections, name: string, offset: number): ByteReader {
  const [data] = sections.all(name);
  if (!data) throw damaged(`its debug information needs ${name}, which is missing`);
  return new ByteReader(data, sections.littleEndian, offset);
}

/** Every unit starts with its length, which also tells 32-bit DWARF from 64-bit. */
export function readUnitLength(reader: ByteReader): { end: number; offsetSize: 4 | 8 } {
  const short = reader.unsigned(4);
  const length = short === 0xffffffff ? reader.unsigned(8) : short;
  if (reader.offset + length > reader.data.length)
    throw damaged("a unit of its debug information is cut short");
  return { end: reader.offset + length, offsetSize: short === 0xffffffff ? 8 : 4 };
}
