// Builds one suite into a program: the unit and its mocks, then the test, the rewrite and the link.
import path from "node:path";
import { isAccessHook } from "../../hardware/compilers.js";
import { functionsWithExpectations } from "../../mock/expect/usage.js";
import { isSupportCall } from "../../mock/select/library-calls.js";
import { parseFlags, valuesOf, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import type { Warn } from "../../warnings/codes.js";
import type { WrapOptions } from "../../wrap/plan/request.js";
import { linkSuite } from "../link/link.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { BuiltSuite, Suite } from "../model/suite.js";
import { compileFurtherSource } from "../objects/further-sources.js";
import { type BuiltObject, describeObject } from "../objects/objects.js";
import { noteForEditor } from "../plan/editor.js";
import { TestText } from "../plan/test-text.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import type { StepOutcome } from "../steps/stamps.js";
import { compileMocks, compileTest } from "../test-file/compile.js";
import { splitAtUnit } from "../test-file/included-unit.js";
import { inlinesNamed } from "../unit/forced-inlines.js";
import type { UnitFacts, UnitJob } from "../unit/unit.js";
import { isCppSource } from "../../toolchain/language.js";

export async function buildSuite(
  builder: Builder,
  suite: Suite,
  given: BuildRecipe,
  warn: Warn,
): Promise<BuiltSuite> {
  const text = new TestText(
    suite.test,
    valuesOf(parseFlags(given.testFlags), ...INCLUDE_FOLDERS),
    suite.unit,
  );
  const included =
    given.rules.readsTest && text.includes(suite.unit) ? splitAtUnit(suite, text, given) : undefined;
  const recipe = included?.recipe ?? given;
  const others = await compileFurtherSources(builder, recipe, text);

  const unit = await compileUnit(
    builder,
    recipe,
    {
      source: included?.start ?? suite.unit,
      unit: suite.unit,
      folder: suite.folder,
      flags: recipe.unitFlags,
      linkFlags: wordsOf(withRoles(suite.flags, "link")),
      rules: recipe.rules,
      real: suite.real,
      expected: recipe.rules.expectations ? functionsWithExpectations([suite.test]) : [],
      helpers: [...text.code.matchAll(/\.\s*(__\w+)\s*\./g)].map(([, name]) => name!).filter(isSupportCall),
      others,
      firmware: recipe.firmware,
    },
    text.namesOfMocks,
  );
  unit.warnings.forEach(warn);

  if (recipe.rules.readsTest) {
    // The editor sees the test itself, and not our copy of one that includes its unit.
    const flags = [
      ...given.testFlags,
      ...unit.plain.flags.slice(recipe.unitFlags.length),
      ...(included ? ["-DOBJMOCK_HAS_UNIT"] : []),
    ];
    noteForEditor(suite, builder.compiler, [...flags, ...libraryHeaders(recipe)]);
  }

  const job = {
    builder,
    suite,
    recipe,
    unit,
    others,
    text,
    source: included?.whole ?? suite.test,
    hasUnit: Boolean(included),
  };
  const testJob = isCppSource(suite.test) ? (await import("../test-file/cpp-copy.js")).withCppCopy(job) : job;
  const [test, mocks] = await allSettled([compileTest(testJob), compileMocks(job)]);
  test.warnings.forEach(warn);

  const request: WrapOptions = {
    symbols: unit.symbols,
    expose: unit.exposed,
    rename: unit.renamed.map((pair) => pair.join("=")),
    isOnlyFile: true,
    pointersInCode: recipe.rules.pointersInCode,
    pointersOf: [...unit.addressedAndAbsent, ...test.throughPointers],
  };
  const rewrite = (object: BuiltObject, name: string, options: WrapOptions): Promise<BuiltObject> =>
    rewriteStep(builder, object, path.join(suite.folder, name), options, (warning) =>
      warn({ ...warning, file: suite.unit }),
    );
  const objects = included
    ? {
        test: await rewrite(
          test.object,
          "test.o",
          withHooks({ ...request, callers: unit.functions }, test.object),
        ),
      }
    : {
        unit: await rewrite(unit.plain, "unit.o", request),
        test:
          test.compared.length > 0
            ? await rewrite(test.object, "test.o", sameAddresses(test.compared, unit))
            : test.object,
      };
  const parts = { ...objects, mocks, others, extras: test.extras, facts: unit, text };
  return { ...(await linkSuite(builder, suite, recipe, parts, warn)), usedReal: unit.usedReal };
}

export function compileFurtherSources(
  builder: Builder,
  recipe: BuildRecipe,
  text: TestText,
): Promise<BuiltObject[]> {
  return allSettled(
    recipe.sources
      .filter(({ source }) => !text.includes(source))
      .map(({ source, flags }) => compileFurtherSource(builder, recipe, source, flags)),
  );
}

/** `named` are the mocks that the test names. Only a few of them matter to the unit, so it is seldom built again for them. */
function compileUnit(
  builder: Builder,
  { toolchain }: BuildRecipe,
  job: UnitJob,
  named: string[],
): Promise<UnitFacts> {
  const work = async (): Promise<StepOutcome<UnitFacts>> =>
    (await import("../unit/unit.js")).makeUnit(builder, toolchain, job, named);
  const hasSameInlines = ({ forcedInlines, uninlined }: UnitFacts): boolean =>
    inlinesNamed(forcedInlines, named).join() === uninlined.join();
  return builder.step(path.join(job.folder, "unit"), job, work, { stillHolds: hasSameInlines });
}

/** An editor does not know where a cross compiler has its C library. It has headers of its own for the compiler's. */
function libraryHeaders({ toolchain }: BuildRecipe): string[] {
  const folders = toolchain.isUnix ? [] : toolchain.includeFolders.map((folder) => path.resolve(folder));
  return folders.filter((folder) => !/\/gcc\//.test(folder)).flatMap((folder) => ["-isystem", folder]);
}

/** In a test that includes its unit, the rewrite is what sends the unit's accesses to hooks of their own. */
function withHooks(options: WrapOptions, { needed, translation }: BuiltObject): WrapOptions {
  return translation?.hasHooks
    ? { ...options, symbols: [...options.symbols!, ...needed.filter(isAccessHook)] }
    : options;
}

/** The test's pointers to these functions must equal the unit's, which lead to the mocks. Its calls stay real. */
function sameAddresses(linkNames: string[], { renamed }: UnitFacts): WrapOptions {
  const inTest = (name: string): string => new Map(renamed).get(name) ?? name;
  return { symbols: linkNames.map((name) => `${inTest(name)}=${name}`), pointers: true, callers: [] };
}

export async function rewriteStep(
  builder: Builder,
  plain: BuiltObject,
  output: string,
  options: WrapOptions,
  warn: Warn,
): Promise<BuiltObject> {
  const { object, warnings } = await builder.step(output, [plain, options], async () => {
    const { wrapFile } = await import("../../wrap/wrap-file.js");
    const { warningsFor } = await import("../../wrap/plan/findings.js");
    const { findings } = await wrapFile(plain.object, { ...options, output });
    const result = {
      object: await describeObject({ ...plain, object: output }, plain.translation),
      warnings: warningsFor(findings, plain.source),
    };
    return { inputs: [plain.object], outputs: [output], result };
  });
  warnings.forEach(warn);
  return object;
}
