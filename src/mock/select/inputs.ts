// Reads the sources and headers, each the way that the user's build reads it.
import fs from "node:fs";
import path from "node:path";
import { realPath } from "../../support/files/paths.js";
import type { CompileCommand } from "../../toolchain/compile-commands.js";
import { compilerCommand } from "../../toolchain/compiler.js";
import {
  type Compilation,
  readHeaders,
  readSource,
  type TranslationUnit,
} from "../../toolchain/preprocess.js";

export interface InputOptions {
  objects?: string[] | undefined;
  headers?: string[] | undefined;
  sources?: string[] | undefined;
  /** The compiler, with any flags of its own. The default is $CC, or else `cc`. */
  cc?: string | undefined;
  cflags?: string[] | undefined;
  /** The path of a compile_commands.json, which gives the compiler, the flags and the sources of objects. */
  compileCommands?: string | undefined;
}

export interface Inputs {
  units: TranslationUnit[];
  /** The real paths of the headers that the user named. */
  headers: Set<string>;
  compilation: Compilation;
}

export async function readInputs(options: InputOptions): Promise<Inputs> {
  const { objects = [], headers = [], sources = [], cflags = [] } = options;
  const commands = await loadCommands(options.compileCommands);
  const plain: Compilation = { compiler: compilerCommand(options.cc), flags: cflags, folder: process.cwd() };
  const from = ({ compiler, flags, folder }: CompileCommand): Compilation => ({
    compiler: options.cc ? plain.compiler : compiler,
    flags: [...flags, ...cflags],
    folder,
  });
  const read = (source: string): Promise<TranslationUnit> => {
    const command = commands.find((candidate) => realPath(candidate.source) === realPath(source));
    return readSource(source, command ? from(command) : plain, "c");
  };

  const ofObjects = objects.flatMap((object) => commandOf(object, commands)?.source ?? []);
  const distinct = new Map([...ofObjects, ...sources].map((source) => [realPath(source), source]));
  const units = await Promise.all([...distinct.values()].map(read));

  // A header that a source includes is read there, since it may not compile alone.
  const found = new Set<string>();
  const stillMissing = (missing: string[], unit: TranslationUnit): string[] =>
    missing.filter((header) => {
      const file = findIncluded(header, unit);
      if (file) found.add(file);
      return !file;
    });
  let missing = units.reduce(stillMissing, headers);
  for (const command of missing.length > 0 ? likeliestFirst(commands, missing) : []) {
    const unit = await readSource(command.source, from(command)).catch(() => undefined);
    const left = unit ? stillMissing(missing, unit) : missing;
    if (unit && left.length < missing.length) units.push(unit);
    missing = left;
    if (missing.length === 0) break;
  }
  if (missing.length > 0) {
    const isPath = (name: string): boolean =>
      fs.existsSync(name) || path.isAbsolute(name) || name.startsWith(".");
    const unit = await readHeaders(
      missing.map((name) => ({ name, isPath: isPath(name) })),
      commands[0] ? from(commands[0]) : plain,
    );
    stillMissing(missing, unit);
    units.push(unit);
  }
  return { units, headers: found, compilation: units[0]?.compilation ?? plain };
}

async function loadCommands(file: string | undefined): Promise<CompileCommand[]> {
  if (file === undefined) return [];
  const { readCompileCommands } = await import("../../toolchain/compile-commands.js");
  return readCompileCommands(file).filter(({ source }) => source.endsWith(".c"));
}

function commandOf(object: string, commands: CompileCommand[]): CompileCommand | undefined {
  const sameName = commands.filter((command) => path.basename(command.object) === path.basename(object));
  return (
    sameName.find((command) => realPath(command.object) === realPath(object)) ??
    (sameName.length === 1 ? sameName[0] : undefined)
  );
}

/** Sources that mention one of the headers come first. */
function likeliestFirst(commands: CompileCommand[], headers: string[]): CompileCommand[] {
  const mentions = new Set(
    commands.filter(({ source }) => {
      const text = fs.existsSync(source) ? fs.readFileSync(source, "latin1") : "";
      return headers.some((header) => text.includes(path.basename(header)));
    }),
  );
  return [...mentions, ...commands.filter((command) => !mentions.has(command))];
}

function findIncluded(header: string, unit: TranslationUnit): string | undefined {
  const files = includedFiles(unit);
  if (fs.existsSync(header)) return files.find((file) => file === realPath(header));
  const written = unit.directives.find(
    ({ text, opened }) => opened && (text.endsWith(`<${header}>`) || text.endsWith(`"${header}"`)),
  );
  return written && fileOf(unit, written.opened!.path);
}

export function includedFiles(unit: TranslationUnit): string[] {
  const paths = new Set(
    unit.inclusions.map((inclusion) => inclusion.path).filter((file) => !file.startsWith("<")),
  );
  return [...paths].map((file) => fileOf(unit, file));
}

/** The real path of a file as the unit's preprocessor named it. */
export function fileOf(unit: TranslationUnit, file: string): string {
  return realPath(path.isAbsolute(file) ? file : `${unit.compilation.folder}/${file}`);
}

export { realPath };
