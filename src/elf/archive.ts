// GNU archives: "!<arch>\n", then members, each a 60-byte text header and data padded to an even
// size. The member "/" indexes the global symbols; "//" holds the names that are too long for a header.
import { integerBytes } from "../support/bytes.js";
import { alignUp } from "../support/collections.js";
import { damaged, Refusal } from "../support/errors.js";
import { SHN, STB } from "./constants.js";
import { isElf } from "./headers.js";
import { readObject } from "./read.js";

const MAGIC = "!<arch>\n";
const THIN_MAGIC = "!<thin>\n";
const HEADER_SIZE = 60;
const SIZE_FIELD = { start: 48, end: 58 };

export interface Member {
  name: string;
  /** Kept as it was, but for the size, so that names, dates and modes stay. */
  header: Buffer;
  data: Buffer;
}

export interface Archive {
  members: Member[];
  longNames: Member | undefined;
}

export function isArchive(bytes: Buffer): boolean {
  return [MAGIC, THIN_MAGIC].includes(bytes.toString("latin1", 0, MAGIC.length));
}

export function readArchive(file: Buffer): Archive {
  if (file.toString("latin1", 0, MAGIC.length) === THIN_MAGIC) {
    throw new Refusal(
      "this is a thin archive, which only names other files",
      "rewrite those files (`ar t` lists them) and run `ranlib` on the archive, or build it without --thin",
    );
  }
  const archive: Archive = { members: [], longNames: undefined };
  for (let start = MAGIC.length; start < file.length;) {
    const member = readMember(file, start);
    const isIndex = member.name === "/" || member.name === "/SYM64/";
    if (member.name === "//") archive.longNames = member;
    else if (!isIndex) archive.members.push({ ...member, name: fullName(member.name, archive.longNames) });
    start += HEADER_SIZE + alignUp(member.data.length, 2);
  }
  return archive;
}

function readMember(file: Buffer, start: number): Member {
  const header = file.subarray(start, start + HEADER_SIZE);
  const sizeText = header.toString("latin1", SIZE_FIELD.start, SIZE_FIELD.end).trim();
  if (header.toString("latin1", SIZE_FIELD.end) !== "`\n" || !/^\d+$/.test(sizeText)) {
    throw damaged(`the member header at offset ${start} is not valid`);
  }
  const name = header.toString("utf8", 0, 16).trimEnd();
  if (name.startsWith("#1/") || name.startsWith("__.SYMDEF")) {
    throw new Refusal("this is a BSD archive", "build it with GNU ar, or with `llvm-ar --format=gnu`");
  }
  const end = start + HEADER_SIZE + Number(sizeText);
  if (end > file.length) throw damaged(`the member at offset ${start} runs past the end of the file`);
  return { name, header, data: file.subarray(start + HEADER_SIZE, end) };
}

function fullName(field: string, longNames: Member | undefined): string {
  if (!/^\/\d+$/.test(field)) return field.replace(/\/$/, "");
  const start = Number(field.slice(1));
  const end = longNames?.data.indexOf("/\n", start) ?? -1;
  if (!longNames || end < 0) throw damaged("a member's long name is missing");
  return longNames.data.toString("utf8", start, end);
}

/** How many bytes at the start of an archive tell the size of its index. */
const INDEX_START = MAGIC.length + HEADER_SIZE;

/** The names in the archive's index: what a linker can pull from it. `readStart` gives the file's first bytes. */
export function indexedSymbols(readStart: (size: number) => Buffer): string[] {
  const header = readStart(INDEX_START).subarray(MAGIC.length);
  const width = { "/": 4, "/SYM64/": 8 }[header.toString("latin1", 0, 16).trimEnd()];
  const size = Number(header.toString("latin1", SIZE_FIELD.start, SIZE_FIELD.end));
  if (!width || !(size >= 8)) return [];
  const { data } = readMember(readStart(INDEX_START + size), MAGIC.length);
  const count = data.readUInt32BE(width - 4);
  return data
    .toString("utf8", width * (count + 1))
    .split("\0")
    .slice(0, count);
}

/** Writes the archive with a new index. */
export function writeArchive({ members, longNames }: Archive): Buffer {
  const stored = longNames ? [longNames, ...members] : members;
  const symbols = stored.map((member) => definedSymbols(member.data));
  const names = Buffer.from(symbols.flatMap((list) => list.map((name) => `${name}\0`)).join(""));
  const count = symbols.flat().length;
  const index = Buffer.alloc(alignUp(4 * (count + 1) + names.length, 2));

  index.writeUInt32BE(count);
  names.copy(index, 4 * (count + 1));
  let memberStart = MAGIC.length + HEADER_SIZE + index.length;
  let slot = 1;
  stored.forEach((member, position) => {
    const offset = integerBytes(memberStart, 4, false);
    symbols[position]!.forEach(() => index.set(offset, 4 * slot++));
    memberStart += HEADER_SIZE + alignUp(member.data.length, 2);
  });

  const indexHeader = ["/".padEnd(16), "0".padEnd(12), "0".padEnd(6), "0".padEnd(6), "0".padEnd(18), "`\n"];
  const all = [{ name: "/", header: Buffer.from(indexHeader.join("")), data: index }, ...stored];
  return Buffer.concat([Buffer.from(MAGIC), ...all.flatMap(encodeMember)]);
}

function encodeMember({ header, data }: Member): Buffer[] {
  const resized = Buffer.from(header);
  resized.write(String(data.length).padEnd(SIZE_FIELD.end - SIZE_FIELD.start), SIZE_FIELD.start);
  return [resized, data, Buffer.from(data.length % 2 ? "\n" : "")];
}

function definedSymbols(data: Buffer): string[] {
  if (!isElf(data)) return [];
  return readObject(data)
    .symbols.filter((symbol) => symbol.binding !== STB.LOCAL && symbol.section !== SHN.UNDEF)
    .map((symbol) => symbol.name);
}
