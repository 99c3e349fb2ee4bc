// compile_commands.json, as CMake, Meson and Bear write it.
// Reference: Clang documentation, "JSON Compilation Database Format Specification".
import fs from "node:fs";
import path from "node:path";
import * as z from "zod";
import { Refusal } from "../support/errors.js";
import { readJson } from "../support/files/files.js";
import { resolvePath } from "../support/files/paths.js";
import { splitWords } from "../support/shell-words.js";
import { parseFlags, valuesOf } from "./flags/flags.js";

/** Paths are absolute. */
export interface CompileCommand {
  compiler: string[];
  /** All the words after the compiler. Their paths count from `folder`. */
  flags: string[];
  folder: string;
  source: string;
  object: string;
}

const SCHEMA = z.array(
  z
    .object({
      directory: z.string(),
      file: z.string(),
      command: z.string().optional(),
      arguments: z.array(z.string()).optional(),
      output: z.string().optional(),
    })
    .refine((entry) => entry.command ?? entry.arguments, 'it needs "command" or "arguments"'),
);
const REMEDY = "have your build write it again, for example with `cmake -DCMAKE_EXPORT_COMPILE_COMMANDS=ON`";

/** `place` is the file, or its folder. */
export function readCompileCommands(place: string): CompileCommand[] {
  const isFolder = fs.statSync(place, { throwIfNoEntry: false })?.isDirectory();
  const file = isFolder ? path.join(place, "compile_commands.json") : place;
  const parsed = SCHEMA.safeParse(readJson(file, REMEDY));
  if (!parsed.success) {
    const [{ path: where, message }] = parsed.error.issues as [z.core.$ZodIssue];
    throw new Refusal(
      `this is not a compilation database: at [${where.join(".")}]: ${message}`,
      REMEDY,
      file,
    );
  }
  return parsed.data.map((entry) => commandOf(entry, path.dirname(file)));
}

function commandOf(entry: z.infer<typeof SCHEMA>[number], databaseFolder: string): CompileCommand {
  const folder = resolvePath(databaseFolder, entry.directory);
  const source = resolvePath(folder, entry.file);
  const words = entry.arguments ?? splitWords(entry.command!);
  // A launcher such as ccache may stand before the compiler, and `objmock cc --` too.
  const isLaunched = words.indexOf("--") > 0 && words.some((word) => /objmock(\.js)?$/.test(word));
  const start = isLaunched ? words.indexOf("--") + 1 : 0;
  const isArgument = (word: string): boolean =>
    /^[-@]/.test(word) || path.basename(word) === path.basename(source);
  const firstFlag = words.findIndex((word, index) => index > start && isArgument(word));
  // clang's own entries have `--` before the source.
  const flags = firstFlag < 0 ? [] : words.slice(firstFlag).filter((word) => word !== "--");
  return {
    compiler: words.slice(start, firstFlag < 0 ? undefined : firstFlag),
    flags,
    folder,
    source,
    // A large database has thousands of entries, and most runs ask none of them for this.
    get object(): string {
      const output = entry.output ?? valuesOf(parseFlags(flags, folder), "-o").at(-1);
      return resolvePath(folder, output ?? `${path.parse(source).name}.o`);
    },
  };
}
