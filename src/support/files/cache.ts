// Keeps what is slow to make and the same in every run: compiled code, and Capstone's memory.
// It goes beside the package's own code or, where that is read-only, in the user's cache folder.
// Everything works without it, so a failure here is never an error.
//
// V8 and Capstone trust what they are given: damage would crash them, or make them misread code.
// So an entry is a row of parts, and each part comes after its size and its checksum.
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../package-files.js";
import { CHECKSUM_BYTES, checksumOf } from "./cache-checksum.js";
import { temporaryFileIn } from "./temporary-files.js";

/** Reads an entry's next part, into the start of `room` if that is given. It throws if the part is damaged. */
export type ReadPart = (room?: Buffer) => Buffer;

const ENTRIES = { most: 500, kept: 300 };
const SIZE_BYTES = 4;
const HEADER_BYTES = SIZE_BYTES + CHECKSUM_BYTES;

/** What `load` makes of the entry. Nothing if there is no sound one: then the caller stores it anew. */
export function loadFromCache<T>(name: string, load: (readPart: ReadPart) => T): T | undefined {
  const files = cacheFolders().map((folder) => path.join(folder, name));
  for (const file of files.filter((candidate) => fs.existsSync(candidate))) {
    let descriptor: number | undefined;
    try {
      const opened = (descriptor = fs.openSync(file, "r"));
      return load((room) => readPart(opened, room));
    } catch {
      drop(file);
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }
  return undefined;
}

/** `name` must change whenever the content would. `makeParts` runs only if there is a place for its result. */
export function storeInCache(name: string, makeParts: () => Uint8Array[]): void {
  const folder = cacheFolders().find(isWritable);
  if (!folder) return;
  const temporary = temporaryFileIn(folder);
  try {
    const content = Buffer.concat(makeParts().flatMap((part) => [headerOf(part), part]));
    fs.writeFileSync(temporary, content, { flag: "wx" });
    fs.renameSync(temporary, path.join(folder, name));
    dropOldest(folder);
  } catch {
    drop(temporary);
  }
}

/** Each new set of flags and each new release adds entries. One that is still in use is simply made again. */
function dropOldest(folder: string): void {
  const files = fs.readdirSync(folder).map((name) => path.join(folder, name));
  if (files.length <= ENTRIES.most) return;
  const times = new Map(
    files.map((file) => [file, fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0]),
  );
  files
    .sort((a, b) => times.get(b)! - times.get(a)!)
    .slice(ENTRIES.kept)
    .forEach(drop);
}

function readPart(descriptor: number, room: Buffer | undefined): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  fs.readSync(descriptor, header);
  const size = header.readUInt32LE(0);
  if (size > fs.fstatSync(descriptor).size) throw new Error("the cache is cut short");
  const part = room?.subarray(0, size) ?? Buffer.allocUnsafeSlow(size);
  const isWhole = fs.readSync(descriptor, part) === size;
  if (!isWhole || !headerOf(part).equals(header)) throw new Error("the cache is damaged");
  return part;
}

function headerOf(part: Uint8Array): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(part.length, 0);
  header.writeBigInt64LE(checksumOf(part), SIZE_BYTES);
  return header;
}

function drop(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch {
    // It is gone already, or is another user's. Then each run passes it over.
  }
}

function cacheFolders(): string[] {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const userCache = XDG_CACHE_HOME || (HOME && path.join(HOME, ".cache"));
  return [packagePath("dist/cache"), ...(userCache ? [path.join(userCache, "objmock")] : [])];
}

function isWritable(folder: string): boolean {
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
