// Reads the C++ sources and headers of `objmock generate`.
import fs from "node:fs";
import path from "node:path";
import { readObject } from "../../../elf/read.js";
import { Refusal } from "../../../support/errors.js";
import { readBytes } from "../../../support/files/files.js";
import { realPath } from "../../../support/files/paths.js";
import { compilerCommand, quoted, runCompiler } from "../../../toolchain/compiler.js";
import { compilingFlags, parseFlags, withoutRoles, wordsOf } from "../../../toolchain/flags/flags.js";
import {
  type Compilation,
  includeSpelling,
  readHeaders,
  readSource,
  type TranslationUnit,
} from "../../../toolchain/preprocess.js";
import { probeToolchain } from "../../../toolchain/probe.js";
import { fileOf, type InputOptions } from "../../select/inputs.js";
import { type Context, including, inNamespaces } from "../ask.js";
import { ObjectFacts } from "../object-facts.js";
import { inScratchFolder } from "../../../support/files/scratch.js";

export interface CppSource {
  unit: TranslationUnit;
  /** It sees all that the source has, private or not. */
  context: Context;
}

const ALL_TYPES = {
  gcc: ["-femit-class-debug-always", "-fno-eliminate-unused-debug-types"],
  clang: ["-fstandalone-debug", "-fno-eliminate-unused-debug-types"],
};

/** The headers come last, all as one. */
export async function readCppSources(options: InputOptions): Promise<CppSource[]> {
  const { sources = [], headers = [], cflags = [], cc, compileCommands } = options;
  const commands = compileCommands
    ? (await import("../../../toolchain/compile-commands.js")).readCompileCommands(compileCommands)
    : [];
  const plain: Compilation = { compiler: compilerCommand(cc), flags: cflags, folder: process.cwd() };
  const compilationOf = (source: string): Compilation => {
    const found = commands.find((command) => realPath(command.source) === realPath(source));
    return found
      ? {
          compiler: cc ? plain.compiler : found.compiler,
          flags: [...found.flags, ...cflags],
          folder: found.folder,
        }
      : plain;
  };
  const withContext = async (unit: TranslationUnit, text: string): Promise<CppSource> => {
    const { family } = await probeToolchain(unit.compilation.compiler);
    const compilation = { ...unit.compilation, flags: [...unit.compilation.flags, "-fno-access-control"] };
    return { unit, context: { compilation, family, text } };
  };
  const named = headers.map((name) => ({ name, isPath: fs.existsSync(name) || /^[./]/.test(name) }));
  const includes = named.map(({ name, isPath }) => (isPath ? including(name) : `#include <${name}>`));
  return Promise.all([
    ...sources.map(async (source) =>
      withContext(await readSource(source, compilationOf(source), "c++"), including(source)),
    ),
    ...(named.length > 0
      ? [readHeaders(named, plain, "c++").then((unit) => withContext(unit, includes.join("\n")))]
      : []),
  ]);
}

/** The #include lines of a source, and the macros before them, as a file in `outDir` must have them. */
export function includesOf({ unit }: CppSource, outDir: string): string[] {
  const own = unit.directives.filter(
    ({ inclusion, isPredefined }) => inclusion === unit.main && !isPredefined,
  );
  const last = own.findLastIndex(({ opened }) => opened);
  return own.slice(0, last + 1).flatMap(({ text, opened }) => {
    if (!opened) return /^#\s*(define|undef)\b/.test(text) ? text : [];
    if (opened.isSystem) return text;
    return `#include ${includeSpelling(path.relative(realPath(outDir), fileOf(unit, opened.path)))}`;
  });
}

/** Debug information has the members of classes. Any other function shows its symbol once its address is taken. */
export async function debugFactsOf({ unit, context }: CppSource): Promise<ObjectFacts> {
  const uses = unit
    .outline!.prototypes.filter(({ isMember }) => !isMember)
    .map(({ scope, token, parameters }, index) => {
      const picker = `template <class R> void *objmock_pick_${index}(R (*objmock_found)(${parameters})) { return (void *)objmock_found; }`;
      return inNamespaces(
        scope,
        `${picker} void *objmock_address_${index} = objmock_pick_${index}(&${token.text});`,
      );
    });
  const { compiler, flags, folder } = context.compilation;
  return inScratchFolder(async (scratch) => {
    const object = path.join(scratch, "facts.o");
    const given = wordsOf(withoutRoles(compilingFlags(parseFlags(flags, folder)), "debug", "diagnostics"));
    const command = [
      ...compiler,
      ...given,
      "-w",
      "-g",
      "-fno-lto",
      ...ALL_TYPES[context.family],
      "-c",
      "-x",
      "c++",
      "-",
      "-o",
      object,
    ];
    const compile = (lines: string[]): ReturnType<typeof runCompiler> =>
      runCompiler(command, {
        input: [context.text, '#line 1 "objmock_uses"', ...lines, "int objmock_something;", ""].join("\n"),
        folder,
      });
    let run = await compile(uses);
    // What looked like a function may be none.
    const refused = new Set(
      [...run.stderr.matchAll(/^objmock_uses:(\d+):/gm)].map(([, line]) => Number(line) - 1),
    );
    if (refused.size > 0) run = await compile(uses.filter((_, index) => !refused.has(index)));
    if (run.status !== 0)
      throw new Refusal(
        `it does not compile as C++:${quoted(run)}`,
        "pass the flags that it needs after `--`",
        unit.source ??
          unit.directives.findLast(({ opened, inclusion }) => opened && inclusion === unit.main)?.opened
            ?.path,
      );
    return new ObjectFacts(readObject(readBytes(object)));
  });
}
