import path from "node:path";
import { unique } from "../collections.js";
import { UsageError } from "../errors.js";
import { makeFolder, writeIfChanged } from "../files.js";
import { type CompiledUnit, readCompiledUnits } from "./called.js";
import { chooseMocks, type Filters } from "./choose.js";
import { emitHeader } from "./emit-header.js";
import { emitSource } from "./emit-source.js";
import { includedFiles, type InputOptions, type Inputs, readInputs } from "./inputs.js";
import { findLibraries } from "./libraries.js";
import type { Mock, Warning } from "./model.js";
import { buildPrelude } from "./prelude.js";

export interface GenerateOptions extends InputOptions, Filters {
  /** The default is the current folder. */
  outDir?: string | undefined;
  /** Also mock the functions whose address the objects take. */
  pointers?: boolean | undefined;
  /** Define each function itself, and not `__wrap_F`. */
  replace?: boolean | undefined;
  /** Write a Makefile rule here that lists every file that was read. */
  depfile?: string | undefined;
}

export interface GenerateReport {
  /** mocks.h, mocks.c and mocks.symbols. */
  files: string[];
  mocks: { name: string; linkName: string }[];
  warnings: Warning[];
}

/** Writes mocks for the functions that objects call, or that headers declare. */
export async function generateMocks(options: GenerateOptions): Promise<GenerateReport> {
  const {
    objects = [],
    headers = [],
    sources = [],
    outDir = ".",
    pointers = false,
    replace = false,
  } = options;
  if (objects.length + headers.length + sources.length === 0) {
    throw new UsageError(
      "there is nothing to mock",
      "name an object, or pass --header FILE.h or --source FILE.c",
    );
  }
  const compiled = await readCompiledUnits(objects, pointers);
  const inputs = await readInputs(options);
  const choice = chooseMocks(inputs, compiled, objects.length > 0, options);

  // A replacement must not clash with a function that is in the link, or take over the language's own support.
  const isInObjects = (name: string): boolean => compiled.some(({ defined }) => defined.has(name));
  const mocks = choice.mocks.filter(
    ({ declaration, staysReal }) =>
      !replace || !(staysReal || declaration.isStatic || isInObjects(declaration.linkName)),
  );
  // A function that the objects could be linked without must not become one that the mocks need.
  const isNeeded = ({ declaration: { isStatic, linkName }, fortified }: Mock): boolean =>
    !isStatic &&
    !isInObjects(linkName) &&
    (objects.length === 0 || fortified !== undefined || compiled.some(({ called }) => called.has(linkName)));
  const needed = replace ? [] : mocks.filter(isNeeded).map(({ declaration }) => declaration.linkName);
  const libraries = await findLibraries(inputs.compilation, needed);

  makeFolder(outDir);
  const prelude = buildPrelude(
    inputs.units,
    mocks.flatMap((mock) => [mock, ...mock.aliases]),
    outDir,
  );
  const symbols = mocks
    .filter(({ staysReal }) => !staysReal)
    .flatMap(({ declaration, fortified }) => [declaration.linkName, ...(fortified ? [fortified] : [])]);
  const contents = {
    "mocks.h": emitHeader(mocks, prelude, inputs.units),
    "mocks.c": emitSource(mocks, prelude, inputs.units, { replace, libraries }),
    "mocks.symbols": symbols.map((name) => `${name}\n`).join(""),
  };
  const files = Object.entries(contents).map(([name, content]) => {
    writeIfChanged(path.join(outDir, name), content);
    return path.join(outDir, name);
  });
  if (options.depfile !== undefined) writeIfChanged(options.depfile, dependencyRule(files, options, inputs));

  return {
    files,
    mocks: mocks.map(({ declaration: { name, linkName } }) => ({ name, linkName })),
    warnings: [...otherCpuWarnings(compiled, inputs), ...choice.warnings],
  };
}

/** The host's headers would give other types and link names than those that the object was built with. */
function otherCpuWarnings(compiled: CompiledUnit[], { units: [unit] }: Inputs): Warning[] {
  const defines = (macro: string): boolean =>
    unit?.directives.some(({ text }) => text.startsWith(`#define ${macro} `)) ?? true;
  const other = compiled.find(({ architecture }) => !defines(architecture.macro));
  if (!other) return [];
  const message = `it is for ${other.architecture.name}, but ${unit!.compilation.compiler[0]} reads the headers for another CPU`;
  return [
    {
      file: other.file,
      message,
      remedy: "pass the compiler that built it with --cc, and its flags after `--`",
    },
  ];
}

/** Each header also gets an empty rule, so that Make does not stop when one is deleted. */
function dependencyRule(
  outputs: string[],
  { objects = [], compileCommands }: GenerateOptions,
  { units }: Inputs,
): string {
  const escape = (file: string): string => file.replace(/[ #]/g, "\\$&").replaceAll("$", "$$$$");
  const nearby = (file: string): string =>
    path.relative(".", file).startsWith("..") ? file : path.relative(".", file);
  const headers = unique(units.flatMap(includedFiles)).map((file) => escape(nearby(file)));
  const named = [
    ...objects,
    ...units.flatMap(({ source }) => source ?? []),
    ...(compileCommands ? [compileCommands] : []),
  ].map(escape);
  const rule = `${outputs.map(escape).join(" ")}:${[...named, ...headers].map((file) => ` \\\n  ${file}`).join("")}\n`;
  return rule + headers.map((header) => `\n${header}:\n`).join("");
}
