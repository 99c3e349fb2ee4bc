// Compiles a suite's unit with all its statics kept, and writes its mocks.
import path from "node:path";
import type { SourceDeclaration } from "../../header/parse.js";
import { declare } from "../../header/print.js";
import { functionTypeOf } from "../../header/types.js";
import { lines, stringLiteral } from "../../mock/emit/c-text.js";
import { joinLayers } from "../../mock/emit/layer.js";
import { symbolsOf, writeMocks } from "../../mock/emit/write.js";
import { expectationLayer } from "../../mock/expect/api.js";
import { completedType, SourcePrelude } from "../../mock/prelude/from-source.js";
import type { Prelude } from "../../mock/prelude/prelude.js";
import { type CompiledUnit, readCompiledUnits } from "../../mock/select/called.js";
import { chooseMocks } from "../../mock/select/choose.js";
import { includedFiles } from "../../mock/select/inputs.js";
import { isSupportCall } from "../../mock/select/library-calls.js";
import type { Mock } from "../../mock/select/model.js";
import { wordsInBodies } from "../../mock/select/prototypes.js";
import { whyUnmockable } from "../../mock/select/signature.js";
import { isSameFile } from "../../support/files/paths.js";
import { matcher } from "../../support/globs.js";
import { type Compilation, readSource, type TranslationUnit } from "../../toolchain/preprocess.js";
import type { Toolchain } from "../../toolchain/probe.js";
import type { Warning } from "../../warnings/codes.js";
import type { Firmware, UnitRules } from "../model/recipe.js";
import { type Compiled, FirmwareCompiler } from "../objects/firmware.js";
import { type BuiltObject, describeObject } from "../objects/objects.js";
import { writeTail } from "../objects/tail.js";
import type { Builder } from "../steps/builder.js";
import { libraryDependencies, mergedDependencies } from "../steps/dependencies.js";
import type { StepOutcome } from "../steps/stamps.js";
import { type ForcedInlines, forcedInlinesIn, inlinesNamed } from "./forced-inlines.js";
import { keptStaticsText } from "./kept-statics.js";
import { loopsLayer, realBeforeMain, USE_FAKES } from "./layers.js";
import { namesOf, type UnitNames } from "./names.js";
import { spareMocks } from "./spare-mocks.js";

export interface UnitJob {
  /** The unit, or the start of a test that includes it. */
  source: string;
  unit: string;
  folder: string;
  flags: string[];
  linkFlags: string[];
  rules: UnitRules;
  real: string[];
  /** The functions that get the F_mock API. */
  expected: string[];
  /** Those of the compiler's and the C library's helpers that get a mock, because the test names it. */
  helpers: string[];
  /** The suite's further sources. */
  others: BuiltObject[];
  firmware: Firmware | undefined;
}

/** What the later steps need to know, so that they need not read the unit again. */
export interface UnitFacts extends UnitNames {
  plain: BuiltObject;
  warnings: Warning[];
  /** For the rewrite. */
  symbols: string[];
  exposed: string[];
  renamed: [old: string, name: string][];
  /** The functions whose address it takes, and that the suite's sources do not define. */
  addressedAndAbsent: string[];
  /** The link names of all mocks, and of those among them that serve only if the link lacks the function. */
  mocked: string[];
  unprototyped: string[];
  /** Inline functions from headers that it has a copy of. Another source's copy comes first. */
  borrowed: string[];
  keptStatics: string;
  usedReal: string[];
  /** Its forced-inline functions, and those of them that have mocks. */
  forcedInlines: ForcedInlines;
  uninlined: string[];
}

/** The unit's `main`, since the runner has the real one. */
const MAIN = "MAIN";

export async function makeUnit(
  builder: Builder,
  toolchain: Toolchain,
  job: UnitJob,
  namedByTest: string[],
): Promise<StepOutcome<UnitFacts>> {
  const { rules, folder } = job;
  const given: Compilation = { compiler: builder.compiler, flags: job.flags, folder: process.cwd() };
  const sources = [job.source, ...(rules.fallbackHeader ? [rules.fallbackHeader] : [])];
  const units = await Promise.all(sources.map((source) => readSource(source, given)));
  const firmware = job.firmware && new FirmwareCompiler(builder, toolchain, job.firmware);
  const target = { source: job.source, object: path.join(folder, "unit.plain.o"), flags: job.flags };
  if (firmware) units[0] = await firmware.withIntrinsics(units[0]!, target);
  const [unit] = units as [TranslationUnit];
  const { compilation } = unit;
  const forcedInlines = firmware ? forcedInlinesIn(unit, firmware.isProjectFile) : [];
  const uninlined = inlinesNamed(forcedInlines, namedByTest);
  const stillInlined = forcedInlines.map(([, name]) => name).filter((name) => !uninlined.includes(name));

  const isInTest = job.source !== job.unit;
  const isTests = ({ definition }: SourceDeclaration): boolean =>
    isInTest &&
    definition?.inclusion.path.endsWith(".c") === true &&
    !isWithin(definition.inclusion, job.unit);
  const own = new SourcePrelude(unit, folder).privateObjects().filter((found) => !isTests(found));
  const statics = own.filter(({ isStatic, isDefined }) => isStatic && isDefined);
  const borrowed = inlinesFromHeaders(unit, own);
  const keptStatics = keptStaticsText(statics, [...own.filter(isPlainInline), ...borrowed]);
  const tail = writeTail(folder, "objmock_keep", keptStatics);
  const compile = { ...target, flags: compilation.flags, tail: tail[0] };
  const { dependencies: compiling, translation }: Compiled = firmware
    ? await firmware.compile(compile, unit, { isUnit: true, uninlined, hasMock: willHaveMock(job.real) })
    : { dependencies: await builder.compile(compile, toolchain) };
  const plain = await describeObject(compile, translation);
  const isWatched = [plain, ...job.others].some((object) => object.translation?.isWatched);

  const [compiled] = (await readCompiledUnits([plain.object], false)) as [CompiledUnit];
  const linking = { ...compilation, flags: [...compilation.flags, ...job.linkFlags] };
  const wanted = withEveryFunction(compiled, unit, uninlined);
  const testsOwn = [...unit.declarations.values()].filter((found) => isTests(found) && found.isStatic);
  const exclude = [
    ...job.real,
    ...stillInlined,
    ...testsOwn.map(({ name }) => name),
    ...(isInTest ? ["objmock_*"] : []),
  ];
  const { chosen, spare } = await spareMocks(
    { units, compiled: wanted, plain, others: job.others, linking, exclude },
    (called) => {
      const filters = { exclude, impliedCalls: !rules.followsSource, helpers: job.helpers };
      return chooseMocks(
        { units, headers: new Set(), compilation: linking },
        [{ ...wanted, called }],
        true,
        filters,
      );
    },
  );
  const mocks = [...chosen.mocks, ...spare.mocks].map((mock) => adapted(mock, rules));

  // Under its own name, a static such as `read` would take the place of the C library's.
  const isVisible = (found: SourceDeclaration): boolean =>
    !isInTest && (rules.exposesVariables || functionTypeOf(found) !== undefined);
  const newNames = new Map(
    statics.filter(isVisible).map(({ linkName }) => [linkName, `objmock_static_${linkName}`]),
  );
  newNames.set("main", MAIN);
  const visible = own.filter(isVisible);
  const written = await writeMocks(mocks, {
    inputs: { units: [...units, ...spare.units], compilation: linking },
    compiled: [compiled],
    outDir: folder,
    style: {
      ...rules.style,
      isWatched,
      allMacros: true,
      alsoNeeded: visible.map(({ type }) => declare(type)).join("\n"),
    },
    files: { name: "objmock_mocks", isQuiet: true, ...(isInTest && { preludeUnless: "OBJMOCK_HAS_UNIT" }) },
    layer: (all) =>
      joinLayers(
        ...(rules.expectations ? [expectationLayer(job.expected, rules.expectations)(all)] : []),
        ...(rules.readsTest ? [USE_FAKES, realBeforeMain(all)] : []),
        ...(isWatched ? [loopsLayer(all, translation?.calledForEver ?? [])] : []),
      ),
    declarations: (prelude) => [
      lines(
        "/* The unit's own functions and variables. */",
        visible.map((found) => declarationOf(found, unit, prelude, newNames)),
      ),
    ],
  });

  const definedElsewhere = new Set(job.others.flatMap(({ defined }) => defined));
  const isAbsent = (name: string): boolean =>
    unit.declarations.get(name)?.token.inclusion.isSystem === false && !definedElsewhere.has(name);
  const functions = [...wanted.called.keys(), ...job.others.flatMap(({ needed }) => needed)];
  const cNames = [...unit.declarations.values()]
    .filter(({ linkName }) => wanted.called.has(linkName))
    .map(({ name }) => name);
  const warnings = chosen.warnings.filter(({ code }) => rules.onlyWarnings?.includes(code) ?? true);
  const result: UnitFacts = {
    ...(await namesOf(unit, plain, mocks, isTests)),
    plain,
    warnings: warnings.map((warning) => ({ ...warning, file: job.unit })),
    symbols: symbolsOf(mocks),
    exposed: isInTest ? [] : statics.map(({ linkName }) => linkName),
    renamed: [...newNames],
    addressedAndAbsent: [...compiled.addressed].filter(isAbsent),
    mocked: mocks.map(({ declaration }) => declaration.linkName),
    unprototyped: spare.unprototyped,
    borrowed: borrowed.map(({ linkName }) => linkName),
    keptStatics: isInTest ? keptStatics : "",
    forcedInlines,
    uninlined,
    usedReal: job.real.filter((glob) => [...functions, ...cNames].some(matcher([glob]))),
  };
  const read = {
    inputs: [...sources, ...units.slice(1).flatMap(includedFiles), ...job.others.map(({ object }) => object)],
  };
  return {
    ...mergedDependencies(compiling, read, libraryDependencies(job.linkFlags, toolchain)),
    outputs: [plain.object, ...written, ...tail],
    result,
  };
}

/** Whether the unit's calls of a function from another file reach a mock. It is needed before the mocks are chosen. */
function willHaveMock(real: string[]): (declaration: SourceDeclaration) => boolean {
  const isReal = matcher(real);
  return (declaration) =>
    ![declaration.name, declaration.linkName].some(
      (name) => isReal(name) || isSupportCall(name) || name.startsWith("__builtin_"),
    ) &&
    !(declaration.isInline && declaration.isDefined) &&
    !whyUnmockable(functionTypeOf(declaration)!);
}

function isWithin(inclusion: TranslationUnit["main"] | undefined, file: string): boolean {
  return inclusion !== undefined && (isSameFile(inclusion.path, file) || isWithin(inclusion.parent, file));
}

function isPlainInline({ isInline, isStatic, isDefined }: SourceDeclaration): boolean {
  return isInline && isDefined && !isStatic;
}

/** Some other file of the project has their one real copy, and the suite may not have that file. */
function inlinesFromHeaders(unit: TranslationUnit, own: SourceDeclaration[]): SourceDeclaration[] {
  const declarations = [...unit.declarations.values()];
  const inlines = declarations.filter(
    (found) => isPlainInline(found) && !found.definition!.inclusion.isSystem && !own.includes(found),
  );
  if (inlines.length === 0) return [];
  const used = wordsInBodies(declarations.filter(({ isInline }) => !isInline));
  // The loop also visits the words that it adds.
  for (const word of used) for (const { text } of unit.declarations.get(word)?.body ?? []) used.add(text);
  return inlines.filter(({ name }) => used.has(name));
}

/** A test has a mock for each function that the unit defines or mentions, even one that it does not call yet. */
function withEveryFunction(compiled: CompiledUnit, unit: TranslationUnit, named: string[]): CompiledUnit {
  const declarations = [...unit.declarations.values()];
  const isCompiled = ({ linkName }: SourceDeclaration): boolean => compiled.defined.has(linkName);
  const mentioned = wordsInBodies(declarations.filter(isCompiled));
  const called = new Map(compiled.called);
  for (const declaration of declarations.filter((found) => functionTypeOf(found))) {
    const { name, linkName, isStatic } = declaration;
    const isUsed =
      isCompiled(declaration) ||
      named.includes(name) ||
      compiled.addressed.has(linkName) ||
      (mentioned.has(name) && !isStatic);
    if (isUsed && !called.has(linkName)) called.set(linkName, { isStatic });
  }
  return { ...compiled, called };
}

function adapted(mock: Mock, { followsSource }: UnitRules): Mock {
  const { declaration } = mock;
  const names = declaration.name === "main" ? { name: MAIN, linkName: MAIN } : {};
  return {
    ...mock,
    declaration: { ...declaration, ...names, neverReturns: declaration.neverReturns && followsSource },
  };
}

function declarationOf(
  found: SourceDeclaration,
  unit: TranslationUnit,
  prelude: Prelude,
  newNames: Map<string, string>,
): string {
  const name = found.name === "main" ? MAIN : found.name;
  const linkName = newNames.get(found.linkName) ?? found.linkName;
  const text = prelude.rename(unit, declare(completedType(found), "@")).replace("@", () => name);
  const label = linkName === name ? "" : ` __asm__(${stringLiteral(linkName)})`;
  return `extern ${found.isThreadLocal ? "__thread " : ""}${text}${label};`;
}
