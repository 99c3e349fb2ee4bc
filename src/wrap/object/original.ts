// The history of a rewritten object, in a section that linkers leave out. It holds the original file
// XORed with the sections of the new one. Those are nearly the same, so it compresses to very little.
import { isAddedName } from "../../analysis/program/names.js";
import { SHF, STT } from "../../elf/constants.js";
import { addSection } from "../../elf/edit.js";
import { type ElfObject, findSection, type Section } from "../../elf/model.js";
import { readObject } from "../../elf/read.js";
import { encodeTables, layOut } from "../../elf/write.js";
import { asBuffer } from "../../support/bytes.js";
import { digestOf } from "../../support/digest.js";
import { changedSinceRewrite, decodeHistory, encodeHistory } from "../plan/history.js";
import type { Request } from "../plan/request.js";

const HISTORY_SECTION = ".objmock";

/** For each section of the original, its offset and size in that file. */
type Extents = [offset: number, size: number][];

export interface Original {
  bytes: Buffer;
  object: ElfObject;
  extents: Extents;
  requests: Request[];
  /** The digest of the rewritten file that this came out of, if any. */
  rewrittenDigest: string | undefined;
}

export function originalOf(file: Buffer): Original {
  const current = readObject(file);
  const record = findSection(current, HISTORY_SECTION);
  if (!record) {
    if (current.symbols.some(({ name, type }) => isAddedName(name, type === STT.FUNC)))
      throw changedSinceRewrite();
    return {
      bytes: file,
      object: current,
      extents: extentsOf(current),
      requests: [],
      rewrittenDigest: undefined,
    };
  }
  const { attachment, undo, requests, digest } = decodeHistory<Extents>(
    asBuffer(record.data),
    digestWithout(record, current),
  );
  const bytes = xorWithSections(attachment, undo, current);
  return { bytes, object: readObject(bytes), extents: undo, requests, rewrittenDigest: digest };
}

/** Writes the edited `original.object`. Returns nothing if that would be the file that it came out of. */
export function writeWithHistory(original: Original, requests: Request[]): Buffer | undefined {
  const { object, bytes, extents } = original;
  const record = addSection(object, HISTORY_SECTION, { flags: SHF.EXCLUDE });
  encodeTables(object);
  const digest = digestWithout(record, object);
  if (digest === original.rewrittenDigest) return undefined;
  record.data = encodeHistory({ requests, digest, undo: extents }, xorWithSections(bytes, extents, object));
  return layOut(object);
}

function extentsOf({ sections }: ElfObject): Extents {
  return sections.map(({ fileOffset = 0, data }) => [fileOffset, data.length]);
}

/** Doing this twice gives `file` back. */
function xorWithSections(file: Buffer, extents: Extents, { sections }: ElfObject): Buffer {
  const result = Buffer.from(file);
  extents.forEach(([offset, size], index) => {
    const data = sections[index]?.data.subarray(0, size) ?? [];
    for (let at = 0; at < data.length; at++) result[offset + at]! ^= data[at]!;
  });
  return result;
}

function digestWithout(record: Section, { sections }: ElfObject): string {
  const others = sections.filter((section) => section !== record);
  return digestOf(
    others.flatMap((s) => [`${s.name} ${s.type} ${s.flags} ${s.alignment} ${s.reservedSize}`, s.data]),
  );
}
