// The step that links a suite's objects with the runtime.
import path from "node:path";
import { parseFlags, withoutRoles, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { placementFor } from "../../toolchain/flags/placement.js";
import type { Warning } from "../../warnings/codes.js";
import type { BuildRecipe, Firmware } from "../model/recipe.js";
import type { BuiltSuite, Suite } from "../model/suite.js";
import type { BuiltObject } from "../objects/objects.js";
import { compileRuntime } from "../objects/runtime.js";
import type { TestText } from "../plan/test-text.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import { versionOf } from "../steps/stamps.js";
import type { UnitFacts } from "../unit/unit.js";
import { hardwareRuntime } from "./hardware.js";

export interface Parts {
  test: BuiltObject;
  /** Absent if it is in the test's object, or if the suite has none. */
  unit?: BuiltObject | undefined;
  /** Absent if the mocks are among `others`. */
  mocks?: BuiltObject;
  /** The user's further sources. */
  others: BuiltObject[];
  /** Further objects of ours. */
  extras: BuiltObject[];
  facts?: Pick<UnitFacts, "plain" | "mocked" | "unprototyped" | "borrowed" | "libcSymbols">;
  /** Objects that were rewritten to call `__wrap_F`, which is to be another object's own `F`. */
  faked?: { functions: string[]; objects: string[] };
  text?: TestText;
}

export interface LinkJob {
  parts: Omit<Parts, "text">;
  runtime: BuiltObject[];
  /** The flags before the objects, and those after them. */
  before: string[];
  after: string[];
  program: string;
  suite: Pick<Suite, "test" | "unit" | "folder">;
  hasLibraries: boolean;
  isOnOwnBoard: boolean;
  hookPrefixes: string[];
  firmware: Firmware | undefined;
  failureRules: BuildRecipe["failureRules"];
  /** The functions that the test calls itself. If nothing defines one, no mock may stand in for it. */
  calledByTest: string[];
}

export async function linkSuite(
  builder: Builder,
  suite: Suite,
  recipe: BuildRecipe,
  { text, ...parts }: Parts,
  warn: (warning: Warning) => void,
): Promise<BuiltSuite> {
  const { test, unit, others } = parts;
  const defined = new Set([test, unit, ...others].flatMap((object) => object?.defined ?? []));
  const runtimes = [
    recipe.runtime(defined),
    ...(recipe.failureRules
      ? [{ sources: [], platform: ["runtime/failing/failing.c"], flags: ["-O1", "-fno-builtin"] }]
      : []),
    ...hardwareRuntime(
      suite,
      recipe,
      [test, parts.mocks, ...others, unit].flatMap((object) => object ?? []),
    ),
  ];
  const runtime = (
    await allSettled(runtimes.map((files) => compileRuntime(builder, recipe.commonFlags, files)))
  ).flat();

  const given = withRoles(suite.flags, "link");
  const job: LinkJob = {
    parts,
    runtime,
    ...flagsForLink(suite, recipe),
    program: recipe.program,
    suite: { test: suite.test, unit: suite.unit, folder: suite.folder },
    hasLibraries: given.some(({ name }) => name === "-l" || !name.startsWith("-")),
    isOnOwnBoard: recipe.isOnOwnBoard,
    hookPrefixes: recipe.hookPrefixes,
    firmware: recipe.firmware,
    failureRules: recipe.failureRules,
    calledByTest: test.needed.filter((name) => text?.calls(name)),
  };
  const warnings = await builder.step(path.join(suite.folder, "link"), job, async () => {
    const { makeProgram } = await import("./make-program.js");
    return makeProgram(builder, recipe.toolchain, job);
  });
  warnings.forEach(warn);
  const { program, toolchain } = recipe;
  return {
    ...suite,
    program,
    version: versionOf(program),
    isUnix: toolchain.isUnix,
    // A sanitizer must start before anything else does.
    canFork:
      runtime.some(({ defined }) => defined.includes("objmock_forks")) &&
      !job.before.some((flag) => flag.startsWith("-fsanitize=")),
    cases: test.cases,
    usedReal: suite.real,
  };
}

export function flagsForLink(suite: Suite, recipe: BuildRecipe): Pick<LinkJob, "before" | "after"> {
  const common = withoutRoles(parseFlags(recipe.commonFlags), "preprocessor", "standard", "diagnostics");
  const placement = recipe.toolchain.isUnix
    ? placementFor([...common, ...withRoles(suite.flags, "link")])
    : [];
  return { before: [...wordsOf(common), ...placement], after: [...recipe.linkFlags, "-lm"] };
}
