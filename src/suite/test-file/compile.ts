// The steps that compile a suite's test file and its mocks.
import path from "node:path";
import type { Translation } from "../../hardware/translate.js";
import { packagePath } from "../../support/package-files.js";
import type { Warning } from "../../warnings/codes.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { Suite } from "../model/suite.js";
import {
  type BuiltObject,
  compileShared,
  compileStep,
  compileSupport,
  describeObject,
} from "../objects/objects.js";
import { ownFlags } from "../objects/runtime.js";
import type { TestText } from "../plan/test-text.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import type { UnitFacts } from "../unit/unit.js";

export interface TestJob {
  builder: Builder;
  suite: Suite;
  recipe: BuildRecipe;
  unit: UnitFacts;
  /** The further sources. */
  others: BuiltObject[];
  text: TestText;
  /** The test, or our copy of it. */
  source: string;
  /** It includes its unit. */
  hasUnit: boolean;
}

export interface TestFacts {
  object: BuiltObject;
  warnings: Warning[];
  /** The link names of the mocks that calls through the unit's pointers must reach. */
  throughPointers: string[];
  /** Those of them whose addresses the test compares with the unit's. */
  compared: string[];
  /** The file with the members of the structs that it compares, if it compares any. */
  memberTables?: string | undefined;
}

export async function compileTest(job: TestJob): Promise<TestFacts & { extras: BuiltObject[] }> {
  const { builder, suite, recipe, unit, source } = job;
  const compile = { source, object: path.join(suite.folder, "test.plain.o"), flags: recipe.testFlags };
  if (!recipe.rules.readsTest)
    return {
      object: await compileStep(builder, compile),
      warnings: [],
      throughPointers: [],
      compared: [],
      extras: [],
    };

  const facts = await builder.step(
    compile.object,
    [compile, unit, translationsIn(job), recipe.firmware],
    async () => {
      const { makeTest } = await import("./make-test.js");
      return makeTest(job, compile);
    },
  );
  return { ...facts, extras: await compileMemberTables(builder, recipe, facts.memberTables) };
}

export async function compileMemberTables(
  builder: Builder,
  recipe: BuildRecipe,
  tables: string | undefined,
): Promise<BuiltObject[]> {
  if (!tables) return [];
  const flags = ownFlags(recipe.commonFlags);
  return allSettled([
    compileStep(builder, {
      source: tables,
      object: path.join(path.dirname(tables), "members.o"),
      flags: [...flags, `-I${packagePath("runtime/compare")}`],
    }),
    compileShared(builder, packagePath("runtime/compare/members.c"), flags),
  ]);
}

export function compileMocks(job: TestJob): Promise<BuiltObject> {
  const { builder, suite, recipe, unit } = job;
  const addedFlags = unit.plain.flags.slice(recipe.unitFlags.length);
  const source = path.join(suite.folder, "objmock_mocks.c");
  const compile = {
    source,
    object: path.join(suite.folder, "mocks.o"),
    flags: [...recipe.mockFlags, ...addedFlags, "-w"],
  };
  // The mocks include the unit's headers, and so its assembly.
  const isForeign = translationsIn(job).some((translation) => translation.isForeign);
  return builder.step(compile.object, [compile, isForeign], async () => {
    const { despiteLibcNames } = await import("./libc-clashes.js");
    return despiteLibcNames(job, "mocks", [], async (extra) => {
      const chosen = { ...compile, flags: [...extra, ...compile.flags] };
      const dependencies = await compileSupport(builder, chosen, recipe, isForeign);
      return { ...dependencies, outputs: [compile.object], result: await describeObject(chosen) };
    });
  });
}

export function translationsIn({ unit, others }: TestJob): Translation[] {
  return [unit.plain, ...others].flatMap(({ translation }) => translation ?? []);
}
