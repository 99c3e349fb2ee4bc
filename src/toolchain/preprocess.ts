import path from "node:path";
import { type ParsedUnit, parseUnit } from "../header/parse.js";
import { tokenize } from "../header/tokens.js";
import { Refusal } from "../support/errors.js";
import { readStart, refuseUtf16Source } from "../support/files/files.js";
import { asArgument, quoted, runCompiler } from "./compiler.js";
import { compilingFlags, parseFlags, wordsOf } from "./flags/flags.js";
import { outlineOf } from "../header/outline.js";
import { isCppSource } from "./language.js";

/** How the user compiles a file. */
export interface Compilation {
  compiler: string[];
  flags: string[];
  /** Where the compiler runs, which relative paths in the flags count from. */
  folder: string;
}

export interface TranslationUnit extends ParsedUnit {
  compilation: Compilation;
  /** The source file. Absent if the unit only includes headers. */
  source: string | undefined;
}

type Language = "c" | "c++";

const languageOf = (file: string): Language => (isCppSource(file) ? "c++" : "c");

export function readSource(
  file: string,
  compilation: Compilation,
  language = languageOf(file),
): Promise<TranslationUnit> {
  checkReadable(file);
  const seenFromCompiler = compilation.folder === process.cwd() ? asArgument(file) : path.resolve(file);
  return preprocess(file, seenFromCompiler, "", compilation, language);
}

/** A header is a path, or else a name to look up as `#include <name>` would. */
export async function readHeaders(
  headers: { name: string; isPath: boolean }[],
  compilation: Compilation,
  language: Language = "c",
): Promise<TranslationUnit> {
  const lines = headers.map(({ name, isPath }) => {
    if (isPath) checkReadable(name);
    return `#include ${isPath ? includeSpelling(path.resolve(name), name) : `<${name}>`}\n`;
  });
  const unit = await preprocess(
    headers.map(({ name }) => name).join(", "),
    "-",
    lines.join(""),
    compilation,
    language,
  );
  return { ...unit, source: undefined };
}

/** C has no escapes in the name of an included file. */
export function includeSpelling(file: string, shownAs = file): string {
  if (!/["\n]/.test(file)) return `"${file}"`;
  if (!/[>\n]/.test(file)) return `<${file}>`;
  throw new Refusal(
    "its path cannot be written in an #include",
    "move it to a path without quotes or line breaks",
    shownAs,
  );
}

/** Without the flags that choose what the compiler writes, or belong to the link. */
function preprocessorFlags({ flags, folder }: Compilation): string[] {
  return wordsOf(compilingFlags(parseFlags(flags, folder)));
}

async function preprocess(
  name: string,
  argument: string,
  input: string,
  compilation: Compilation,
  language: Language,
): Promise<TranslationUnit> {
  const { compiler, folder } = compilation;
  // -dD and -dI keep the #define and #include lines, from which mocks.h repeats the unit's includes.
  const command = [
    ...compiler,
    ...preprocessorFlags(compilation),
    "-w",
    "-E",
    "-dD",
    "-dI",
    "-x",
    language,
    argument,
  ];
  const run = await runCompiler(command, { ...(argument === "-" && { input }), folder }).catch(
    (error: unknown) => {
      if (error instanceof Refusal) error.file = name;
      throw error;
    },
  );
  if (run.status !== 0) {
    const remedy =
      "pass the compiler and flags that it is built with: --cc CC, and -I and -D options after `--`";
    throw new Refusal(`${compiler[0]} cannot preprocess it:${quoted(run)}`, remedy, name);
  }
  const parsed = parsePreprocessed(run.stdout, argument, language);
  // gcc passes such a file through without a word, and its byte-order mark is not UTF-8.
  if (run.stdout.includes("\ufffd"))
    for (const { path: file } of parsed.inclusions) refuseUtf16Source(path.resolve(folder, file));
  return { ...parsed, compilation, source: name };
}

export function parsePreprocessed(text: string, source: string, language = languageOf(source)): ParsedUnit {
  return language === "c++" ? outlineOf(text, source) : parseUnit(tokenize(text, source));
}

function checkReadable(file: string): void {
  readStart(file, 1);
  refuseUtf16Source(file);
}
