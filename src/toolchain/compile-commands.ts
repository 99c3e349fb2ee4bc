// compile_commands.json, as CMake, Meson and Bear write it.
// Reference: Clang documentation, "JSON Compilation Database Format Specification".
import path from "node:path";
import * as z from "zod";
import { splitWords } from "../shell-words.js";
import { Refusal } from "../errors.js";
import { readJson } from "../files.js";
import type { Compilation } from "../header/preprocess.js";

/** Paths are absolute. */
export interface CompileCommand extends Compilation {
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

export function readCompileCommands(file: string): CompileCommand[] {
  const parsed = SCHEMA.safeParse(readJson(file, REMEDY));
  if (!parsed.success) {
    const [{ path: where, message }] = parsed.error.issues as [z.core.$ZodIssue];
    throw new Refusal(
      `this is not a compilation database: at [${where.join(".")}]: ${message}`,
      REMEDY,
      file,
    );
  }
  return parsed.data.map((entry) => {
    const folder = path.resolve(path.dirname(file), entry.directory);
    const source = path.resolve(folder, entry.file);
    const words = entry.arguments ?? splitWords(entry.command!);
    const isSource = (word: string): boolean => path.resolve(folder, word) === source;
    // A launcher such as ccache may stand before the compiler, and `objmock cc --` too.
    const start =
      words.indexOf("--") > 0 && words.some((word) => /objmock(\.js)?$/.test(word))
        ? words.indexOf("--") + 1
        : 0;
    const firstFlag = words.findIndex(
      (word, index) => index > start && (/^[-@]/.test(word) || isSource(word)),
    );
    const flags = firstFlag < 0 ? [] : words.slice(firstFlag).filter((word) => !isSource(word));
    const output = entry.output ?? (flags.includes("-o") ? flags[flags.indexOf("-o") + 1] : undefined);
    return {
      compiler: words.slice(start, firstFlag < 0 ? undefined : firstFlag),
      flags,
      folder,
      source,
      object: path.resolve(folder, output ?? `${path.parse(source).name}.o`),
    };
  });
}
