// Builds a suite's unit: compiles it with all its statics kept, writes its mocks, and rewrites it.
import path from "node:path";
import { asArgument } from "../../compiler.js";
import { writeIfChanged } from "../../files.js";
import type { SourceDeclaration } from "../../header/parse.js";
import { type Compilation, readSource, type TranslationUnit } from "../../header/preprocess.js";
import { declare } from "../../header/print.js";
import { functionTypeOf } from "../../header/types.js";
import { expectationLayer } from "../../mock/apis.js";
import { lines, stringLiteral } from "../../mock/c-text.js";
import { type CompiledUnit, readCompiledUnits } from "../../mock/called.js";
import { chooseMocks } from "../../mock/choose.js";
import { includedFiles } from "../../mock/inputs.js";
import type { Mock, Warning } from "../../mock/model.js";
import type { Prelude } from "../../mock/prelude.js";
import { wordsInBodies } from "../../mock/prototypes.js";
import { completedType, SourcePrelude } from "../../mock/source-prelude.js";
import { symbolsOf, writeMocks } from "../../mock/write.js";
import { describeFinding } from "../../wrap/findings.js";
import { wrapFile } from "../../wrap/wrap-file.js";
import type { Builder, StepOutcome } from "./builder.js";
import type { Suite } from "../model.js";

/** native: for `objmock test`. cutest: the differences that CUTest's suites depend on. */
export type Dialect = "native" | "cutest";

export interface UnitRecipe {
  dialect: Dialect;
  flags: string[];
  /** Functions that other sources of the suite define. */
  definedElsewhere: string[];
  /** The functions that get the F_mock API. */
  expected?: string[];
  /** A further source whose declarations stand in for those that the unit lacks. */
  fallbackHeader?: string;
}

/** The unit's `main`, since the runner has the real one. */
const MAIN = "MAIN";

export async function makeUnit(
  builder: Builder,
  suite: Suite,
  object: string,
  recipe: UnitRecipe,
): Promise<StepOutcome<Warning[]>> {
  const isNative = recipe.dialect === "native";
  const compilation: Compilation = { compiler: builder.compiler, flags: recipe.flags, folder: process.cwd() };
  const sources = [suite.unit, ...(recipe.fallbackHeader ? [recipe.fallbackHeader] : [])];
  const units = await Promise.all(sources.map((source) => readSource(source, compilation)));
  const [unit] = units as [TranslationUnit];
  const own = new SourcePrelude(unit, suite.folder).privateObjects();

  const keeper = path.join(suite.folder, "keep.c");
  writeIfChanged(keeper, keeperSource(own));
  await builder.runCompiler(
    [...recipe.flags, "-include", asArgument(suite.unit), "-c", asArgument(keeper), "-o", asArgument(object)],
    suite.unit,
    "compile",
  );

  const [compiled] = (await readCompiledUnits([object], false)) as [CompiledUnit];
  const inputs = {
    units,
    headers: new Set<string>(),
    compilation: { ...compilation, flags: [...recipe.flags, ...suite.flags.link] },
  };
  const filters = { exclude: suite.real, impliedCalls: !isNative };
  const choice = chooseMocks(inputs, [withEveryFunction(compiled, unit)], true, filters);
  const mocks = choice.mocks.map((mock) => adapted(mock, recipe.dialect));

  // Under its own name, a static such as `read` would take the place of the C library's.
  const statics = own.filter(({ isStatic, isDefined }) => isStatic && isDefined);
  const newNames = new Map(
    statics
      .filter((found) => isNative || functionTypeOf(found))
      .map(({ linkName }) => [linkName, `objmock_static_${linkName}`]),
  );
  newNames.set("main", MAIN);
  const visible = own.filter((found) => isNative || functionTypeOf(found));
  const written = await writeMocks(mocks, {
    inputs,
    compiled: [compiled],
    outDir: suite.folder,
    style: {
      allMacros: true,
      privateTypes: isNative ? "all" : "passed-by-value",
      isTraced: isNative,
      dropsConst: !isNative,
      alsoNeeded: visible.map(({ type }) => declare(type)).join("\n"),
    },
    layer: expectationLayer(recipe.expected ?? []),
    declarations: (prelude) => [
      lines(
        "/* The unit's own functions and variables. */",
        visible.map((found) => declarationOf(found, unit, prelude, newNames)),
      ),
    ],
  });

  const existsNowhere = (name: string): boolean =>
    unit.declarations.get(name)?.token.inclusion.isSystem === false &&
    !recipe.definedElsewhere.includes(name);
  const { findings } = await wrapFile(object, {
    symbols: symbolsOf(mocks),
    expose: statics.map(({ linkName }) => linkName),
    rename: [...newNames].map((pair) => pair.join("=")),
    pointersInCode: !isNative,
    pointersOf: [...compiled.addressed].filter(existsNowhere),
  });

  // CUTest's suites count on the compiler's own substitutions, so those are no cause for warning there.
  const warnings = [
    ...choice.warnings.filter(({ message }) => isNative || message.includes("no mock")),
    ...findings.map((finding) => ({ message: describeFinding(finding), remedy: finding.remedy })),
  ];
  return {
    files: [...sources, ...units.flatMap(includedFiles), object, ...written],
    result: warnings.map((warning) => ({ ...warning, file: suite.unit })),
  };
}

/** Compiled after the unit's text, it makes the compiler keep each static, used or not, in its plain form. */
function keeperSource(own: SourceDeclaration[]): string {
  const defined = own.filter(({ isDefined }) => isDefined);
  const statics = defined.filter(({ isStatic }) => isStatic);
  const [threadLocal, addressable] = [true, false].map((wanted) =>
    statics.filter(({ isThreadLocal }) => isThreadLocal === wanted),
  );
  return lines(
    ["pragmas", "pedantic", "deprecated-declarations", "cast-qual", "redundant-decls"].map(
      (name) => `#pragma GCC diagnostic ignored "-W${name}"`,
    ),
    defined.map(({ name }) => `#undef ${name}`),
    defined
      .filter(({ isInline, isStatic }) => isInline && !isStatic)
      .map(({ name }) => `extern __typeof__(${name}) ${name};`),
    "__attribute__((__used__)) static const volatile void *const objmock_kept[] = {",
    addressable!.map(({ name }) => `    (const volatile void *)&${name},`),
    "    0};",
    threadLocal!.map(
      ({ name }) =>
        `__attribute__((__used__)) static const volatile void *objmock_keep_${name}(void) { return &${name}; }`,
    ),
    "",
  );
}

/** A test has a mock for each function that the unit defines or mentions, even one that it does not call yet. */
function withEveryFunction(compiled: CompiledUnit, unit: TranslationUnit): CompiledUnit {
  const declarations = [...unit.declarations.values()];
  const isCompiled = ({ linkName }: SourceDeclaration): boolean => compiled.defined.has(linkName);
  const mentioned = wordsInBodies(declarations.filter(isCompiled));
  const called = new Map(compiled.called);
  for (const declaration of declarations.filter((found) => functionTypeOf(found))) {
    const { name, linkName, isStatic } = declaration;
    const isUsed =
      isCompiled(declaration) || compiled.addressed.has(linkName) || (mentioned.has(name) && !isStatic);
    if (isUsed && !called.has(linkName)) called.set(linkName, { isStatic });
  }
  return { ...compiled, called };
}

function adapted(mock: Mock, dialect: Dialect): Mock {
  const { declaration } = mock;
  const names = declaration.name === "main" ? { name: MAIN, linkName: MAIN } : {};
  return {
    ...mock,
    declaration: { ...declaration, ...names, neverReturns: declaration.neverReturns && dialect === "native" },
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
  return `extern ${found.isThreadLocal ? "__thread " : ""}${text}${linkName === name ? "" : ` __asm__(${stringLiteral(linkName)})`};`;
}
