// Compiles a C++ unit by itself, to learn which functions it has and calls.
import path from "node:path";
import { type CppFunction, functionsAmong, type UnitWords, wordsOfUnit } from "../../mock/cpp/functions.js";
import { type ClassFacts, ObjectFacts } from "../../mock/cpp/object-facts.js";
import { fileOf } from "../../mock/select/inputs.js";
import { remembered, unique } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import { realPath } from "../../support/files/paths.js";
import { parseFlags, withoutRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { readSource, type TranslationUnit } from "../../toolchain/preprocess.js";
import { FirmwareCompiler } from "../objects/firmware.js";
import { type BuiltObject, describeObject, readElf } from "../objects/objects.js";
import { libraryDependencies, mergedDependencies } from "../steps/dependencies.js";
import type { Dependencies, StepOutcome } from "../steps/stamps.js";
import type { CppJob } from "./job.js";
import { lackingAmong } from "./lacking.js";

export interface CppUnit {
  plain: BuiltObject;
  words: UnitWords;
  /** The real paths of its source and of the project's headers that it reads. */
  files: string[];
  /** The symbols of all its functions, with those that it has from system headers. */
  code: string[];
  /** Those that it has or calls. */
  functions: CppFunction[];
  /** Those that only its debug information knows: members that it never calls directly, and what was inlined. */
  declared: CppFunction[];
  classes: ClassFacts[];
  /** The symbols that it or a further source needs, and that nothing defines. */
  lacking: string[];
  /** The symbols of those in `declared` that a preview of the test has or calls. */
  usedByTest?: string[];
}

/** Without these, a class is described only in the file that has its virtual table. */
const ALL_CLASSES = { gcc: "-femit-class-debug-always", clang: "-fstandalone-debug" };

export type Contents = Pick<CppUnit, "code" | "functions" | "declared" | "classes">;

export async function makeCppUnit(job: CppJob): Promise<StepOutcome<CppUnit>> {
  const { recipe, others } = job;
  const { dependencies, contents, ...facts } = await compileAndRead(job, "unit.plain.o");
  const needed = [facts.plain, ...others].flatMap((object) => object.needed);
  const lacking = await lackingAmong(unique(needed), facts.plain, job);
  return {
    ...mergedDependencies(
      dependencies,
      { inputs: others.map(({ object }) => object) },
      libraryDependencies(recipe.linkFlags, recipe.toolchain),
    ),
    outputs: [facts.plain.object],
    result: { ...facts, ...contents, lacking },
  };
}

export async function compileAndRead(
  { builder, suite, recipe, source, flags: given }: CppJob,
  object: string,
): Promise<Pick<CppUnit, "plain" | "words" | "files"> & { contents: Contents; dependencies: Dependencies }> {
  const { toolchain } = recipe;
  const flags = [
    ...wordsOf(withoutRoles(parseFlags(given), "debug")).filter((flag) => flag !== "--coverage"),
    ...["-gdwarf-4", ALL_CLASSES[toolchain.family]],
  ];
  const target = { source, object: path.join(suite.folder, object), flags };
  const read = await readSource(source, { compiler: builder.compiler, flags, folder: process.cwd() }).catch(
    async (error: unknown) => {
      // The compiler's own words are better than ours.
      if (error instanceof Refusal) await builder.compile(target, toolchain);
      throw error;
    },
  );
  const firmware = new FirmwareCompiler(builder, toolchain, recipe.firmware!);
  const unit = await firmware.withIntrinsics(read, target);
  const compile = { ...target, flags: unit.compilation.flags };
  const { dependencies, translation } = await firmware.compile(compile, unit, { isUnit: true });
  const plain = await describeObject(compile, translation);

  const words = wordsOfUnit(unit);
  const files = projectFilesOf(unit).filter((file) => file !== realPath(suite.test));
  const contents = contentsOf(
    new ObjectFacts(await readElf(plain.object)),
    plain,
    { words, files },
    suite.test,
  );
  return { plain, words, files, contents, dependencies };
}

/** A #line may name a file that is not read, as in a generated parser. */
function projectFilesOf(unit: TranslationUnit): string[] {
  const files = new Set<string>();
  for (const { file, inclusion } of unit.tokens) if (!inclusion.isSystem) files.add(file);
  return unique([...files].map((file) => fileOf(unit, file)));
}

/** Gives the real path of the file that has a function's text. */
export function fileFinder(facts: ObjectFacts): (symbol: ObjectFacts["functions"][0]) => string | undefined {
  const known = new Map<string, string>();
  return (symbol) => {
    const file = facts.fileOf(symbol);
    return file && remembered(known, file, () => realPath(file));
  };
}

function contentsOf(
  facts: ObjectFacts,
  plain: BuiltObject,
  { words, files }: Pick<CppUnit, "words" | "files">,
  test: string,
): Contents {
  const fileOfSymbol = fileFinder(facts);
  const ofTest = realPath(test);
  const places = new Map(facts.functions.map((symbol) => [symbol.name, fileOfSymbol(symbol)]));
  const code = [...places].flatMap(([name, file]) => (file === ofTest ? [] : name));
  // A clone stands for its original, which may be gone.
  const used = unique([...code.map((name) => name.split(".")[0]!), ...plain.needed]);
  const functions = functionsAmong(used, words).map((found) => {
    const file = places.get(found.symbol);
    return file ? { ...found, isSystem: !files.includes(file) } : found;
  });

  const system = new Set(words.system);
  const classes = facts.classes((name) => !system.has(name));
  const known = new Set(used);
  const mentioned = [
    ...classes.flatMap(({ members }) => members),
    ...facts.inlined.filter((name) => /^\w+$/.test(name)),
  ];
  const shown = new Set(functions.map((found) => found.shown));
  const declared = functionsAmong(
    unique(mentioned).filter((name) => !known.has(name)),
    words,
  ).filter((found) => !shown.has(found.shown));
  return { code, functions, declared, classes };
}
