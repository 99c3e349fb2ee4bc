import { Decompress } from "fzstd";
import { ByteReader } from "../support/bytes.js";
import { damaged, Refusal } from "../support/errors.js";
import { loadZlib } from "../support/late-modules.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { SHF } from "./constants.js";
import { renameSection } from "./edit.js";
import { type Format, RECORD_SIZE } from "./layout.js";
import type { Section } from "./model.js";

const ELFCOMPRESS_ZSTD = 2;
/** The older GNU format: "ZLIB" and the size, in sections named .zdebug_*. */
const GNU_HEADER_SIZE = 12;

/** The bytes that the section's relocations apply to. */
export function uncompressedData(section: Section, format: Format): Uint8Array {
  const isGnuFormat = section.name.startsWith(".zdebug");
  if (!isGnuFormat && (section.flags & SHF.COMPRESSED) === 0) return section.data;
  const payload = section.data.subarray(isGnuFormat ? GNU_HEADER_SIZE : RECORD_SIZE.compression[format.bits]);
  const method = new ByteReader(section.data, format.littleEndian).unsigned(4);
  try {
    if (method === ELFCOMPRESS_ZSTD) return decompressZstd(payload);
    return loadZlib().inflateSync(payload, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw damaged(`${section.name} cannot be decompressed`);
  }
}

function decompressZstd(payload: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Decompress((chunk) => {
    checkLimit("fileBytes", (size += chunk.length), "its debug information");
    chunks.push(chunk);
  });
  stream.push(payload, true);
  return Buffer.concat(chunks);
}

export function uncompressedName(section: Section): string {
  return section.name.replace(/^\.zdebug/, ".debug");
}

/** Stores the section plainly from now on, so that it can be edited. */
export function decompressSection(section: Section, format: Format): void {
  section.data = uncompressedData(section, format);
  if (section.flags & SHF.COMPRESSED) section.flags -= SHF.COMPRESSED;
  if (section.name !== uncompressedName(section)) renameSection(section, uncompressedName(section));
}
