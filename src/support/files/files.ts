import fs from "node:fs";
import path from "node:path";
import { Refusal, UsageError } from "../errors.js";
import { checkLimit } from "../limits.js";
import { deferSignals } from "../signals.js";
import { temporaryFileIn } from "./temporary-files.js";

const SYSTEM_ERRORS: Record<string, [problem: string, remedy: string]> = {
  ENOENT: ["no such file or folder", "check the path, or build the file first"],
  ENOTDIR: ["a part of the path is not a folder", "check the path"],
  EEXIST: ["a file is in the place of a folder", "check the path"],
  EISDIR: ["it is a folder", "name a file"],
  EACCES: ["permission denied", "check the permissions of the file and its folder"],
  EROFS: ["the file system is read-only", "write to another place"],
  ENOSPC: ["the disk is full", "free some space and run again"],
  EDQUOT: ["the disk quota is used up", "free some space and run again"],
  EFBIG: ["it would be larger than a file may be", "raise the limit that `ulimit -f` shows"],
  EPERM: ["the operation is not permitted", "check the permissions of the file and its folder"],
};

const PIPE_CHUNK_BYTES = 65_536;

export function readBytes(file: string, limit: "fileBytes" | "textBytes" = "fileBytes"): Buffer {
  return reading(file, (descriptor) => {
    const stats = fs.fstatSync(descriptor);
    checkLimit(limit, stats.size, "it", file);
    if (stats.isFile()) return fs.readFileSync(descriptor);

    // A pipe or a device does not tell its size, and may have no end.
    const chunks: Buffer[] = [];
    const buffer = Buffer.alloc(PIPE_CHUNK_BYTES);
    for (let total = 0, size; (size = fs.readSync(descriptor, buffer)) > 0;) {
      checkLimit("textBytes", (total += size), "it", file);
      chunks.push(Buffer.from(buffer.subarray(0, size)));
    }
    return Buffer.concat(chunks);
  });
}

/** The first `size` bytes, or fewer if the file is shorter. */
export function readStart(file: string, size: number): Buffer {
  return reading(file, (descriptor) => {
    const bytes = Buffer.alloc(Math.min(size, fs.fstatSync(descriptor).size));
    return bytes.subarray(0, fs.readSync(descriptor, bytes));
  });
}

function reading(file: string, read: (descriptor: number) => Buffer): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    return read(descriptor);
  } catch (error) {
    throw error instanceof Refusal ? error : systemRefusal("read", file, error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Reads a list or a settings file as editors save it: UTF-8 or UTF-16, with any line ends. */
export function readText(file: string): string {
  const bytes = readBytes(file, "textBytes");
  const text = new TextDecoder(utf16Encoding(bytes) ?? "utf-8").decode(bytes);
  if (text.includes("\0")) {
    throw new Refusal("this is not text, or it is UTF-16 with no byte-order mark", "save it as UTF-8", file);
  }
  return text.replace(/\r\n?/g, "\n");
}

export function readJson(file: string, remedy: string): unknown {
  const text = readText(file);
  try {
    return JSON.parse(text, refuseNullCharacter);
  } catch (error) {
    throw new Refusal(`this is not valid JSON: ${(error as Error).message}`, remedy, file);
  }
}

/** No command or path can hold one. */
function refuseNullCharacter(_key: string, value: unknown): unknown {
  if (typeof value === "string" && value.includes("\0")) throw new Error("a string has a null character");
  return value;
}

/** For an output that an option names. A typo there, such as a missing value, must not cost a source file. */
export function refuseSourceAsOutput(file: string | undefined, option: string): void {
  if (file !== undefined && /\.(c|h|cc|cpp|cxx|hh|hpp)$/.test(file) && fs.existsSync(file))
    throw new UsageError(`${option} would overwrite this source file`, `give ${option} another file`, file);
}

/** For a file that a compiler reads, or says that it read. */
export function refuseUtf16Source(file: string): void {
  if (fs.existsSync(file) && fs.statSync(file).isFile() && utf16Encoding(readStart(file, 2)))
    throw new Refusal("it is saved as UTF-16, which C compilers do not read", "save it as UTF-8", file);
}

export function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return undefined;
}

/** Replaces `file` in one step, so that it is either the old file or the new one. Links and modes stay. */
export function writeAtomically(file: string, content: Uint8Array | string): void {
  let temporary: string | undefined;
  try {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/null, must be written to and not replaced.
    if (old && !old.isFile()) return fs.writeFileSync(file, content);

    const target = old ? fs.realpathSync(file) : behindLinks(file);
    deferSignals();
    temporary = temporaryFileIn(path.dirname(target));
    fs.writeFileSync(temporary, content, { flag: "wx" });
    if (old) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary && fs.existsSync(temporary)) fs.unlinkSync(temporary);
    throw systemRefusal("write", file, error);
  }
}

/** Where a file that does not exist yet is to be, if its name is a symbolic link. */
function behindLinks(file: string): string {
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  return behindLinks(path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file)));
}

/** Leaves a file that is already right alone, so that Make does not rebuild what depends on it. */
export function writeIfChanged(file: string, content: Uint8Array | string): void {
  const isFile = fs.existsSync(file) && fs.statSync(file).isFile();
  if (isFile && readBytes(file).equals(Buffer.from(content))) return;
  writeAtomically(file, content);
}

export function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw systemRefusal("create", folder, error);
  }
}

export function systemRefusal(action: string, file: string, error: unknown): Refusal {
  const { code, message } = error as NodeJS.ErrnoException;
  const [problem, remedy] = SYSTEM_ERRORS[code ?? ""] ?? [message, "check the file and its folder"];
  return new Refusal(`cannot ${action} it: ${problem}`, remedy, file);
}
