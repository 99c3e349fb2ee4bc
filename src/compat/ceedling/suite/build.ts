// Builds a Unity test into a program, with its mocks and the sources that it includes the headers of.
import path from "node:path";
import { rewriteStep } from "../../../suite/build/build.js";
import { linkSuite } from "../../../suite/link/link.js";
import type { Runtime } from "../../../suite/model/recipe.js";
import type { BuildJob, BuiltSuite } from "../../../suite/model/suite.js";
import type { BuiltObject } from "../../../suite/objects/objects.js";
import { allSettled } from "../../../suite/steps/jobs.js";
import { unique } from "../../../support/collections.js";
import { Refusal } from "../../../support/errors.js";
import { identifierOf } from "../cmock/files.js";
import { withUnityWording } from "../unity/results.js";
import { casesText } from "./cases.js";
import { compileExceptions, compileMocks, compileSource, compileTest } from "./compile.js";
import { type Inside, lookInside, refuseNamesakes } from "./inside.js";
import { OWN_FILES, prepare, type UnityJob } from "./job.js";
import { mocksFor } from "./mocks.js";
import { readTest } from "./read-test.js";
import type { BuildRules } from "./rules.js";
import { neededAmong, sourcesOf } from "./sources.js";

const PRUNING = { compile: ["-ffunction-sections", "-fdata-sections"], link: ["-Wl,--gc-sections"] };

export async function buildUnitySuite(given: BuildJob, rules: BuildRules): Promise<BuiltSuite> {
  const job = await prepare(given, rules);
  const { builder, suite, recipe, warn } = job;
  const scan = await readTest(job);
  const includes = unique(scan.includes.map((name) => name.slice(1, -1)));
  const mocks = await allSettled(includes.flatMap((name) => mocksFor(job, name)));
  [...scan.warnings, ...mocks.flatMap(({ warnings }) => warnings)].forEach(warn);
  if (scan.tests.length === 0)
    warn({
      code: "no-tests",
      file: suite.test,
      message: "it has no test",
      remedy: "write one as void test_name(void) { ... }",
    });

  const files = sourcesOf(
    job,
    scan,
    mocks.map(({ header }) => header),
  );
  refuseUncountedAccesses(job, files.included);
  // The real body of a function that a Partial mocks may call what nothing defines, so the linker must drop it.
  const pruning = job.partials.length > 0 ? PRUNING : { compile: [], link: [] };
  const mockFolders = mocks.map(({ folder }) => `-I${folder}`);
  const [sources, support] = await allSettled([
    allSettled(
      files.tested.map((source) =>
        compileSource(job, source, [...recipe.unitFlags, ...pruning.compile], mockFolders),
      ),
    ),
    allSettled(files.support.map((source) => compileSource(job, source, recipe.commonFlags, mockFolders))),
  ]);
  const mocked = mocks.flatMap(({ functions }) => functions);
  const provided = new Set([...mocked, ...[...sources, ...support].flatMap(({ defined }) => defined)]);
  const insides = await allSettled(lookInside(job, sources, provided, mocked));

  refuseNamesakes(job, insides);

  const testFlags = [
    ...mockFolders,
    ...insides.flatMap(({ header }) => ["-include", header]),
    ...recipe.unitFlags.filter((flag) => flag === "--coverage" && files.included.length > 0),
  ];
  const mockSources = [...mocks, ...insides].map(({ source }) => source);
  const [test, ...generated] = await allSettled([
    compileTest(job, testFlags, casesText(job, scan, mockSources.map(identifierOf)), sources),
    ...mockSources.map((source) => compileMocks(job, source, sources)),
  ]);

  const fakes = [test, ...support].flatMap(fakesIn);
  const rewritten = await allSettled(sources.map((object) => rewrite(job, object, fakes, insides)));
  const linked = neededAmong([test, ...rewritten, ...support, ...generated], ({ source }) =>
    files.optional.includes(source),
  );
  const others = [...linked.slice(1), ...(lacks("Throw", linked) ? [await compileExceptions(job)] : [])];
  const runtime = (defined: Set<string>): Runtime => withFrameworks(recipe.runtime(defined), defined);
  const hookPrefixes = [...recipe.hookPrefixes, "setUp", "tearDown"];
  const faked = { functions: fakes, objects: rewritten.map(({ object }) => object) };
  const built = await linkSuite(
    builder,
    suite,
    { ...recipe, runtime, hookPrefixes, linkFlags: [...recipe.linkFlags, ...pruning.link] },
    { test, others, extras: [], faked },
    warn,
  );
  return {
    ...built,
    cases: scan.tests.map(({ name, line }) => ({ name, line })),
    usedReal: [],
    sharesProcess: true,
    isUntraced: true,
    reworded: withUnityWording,
    counted: [
      ...sources.filter(({ source }) => linked.some((object) => object.source === source)),
      ...files.included.map((source) => ({ source, object: test.object })),
    ],
  };
}

/** The accesses of a source that the test includes would pass for the test's own, and all counts would be 0. */
function refuseUncountedAccesses({ recipe, rules, suite }: UnityJob, included: string[]): void {
  const source = included.find((file) => !rules.support.includes(file));
  if (source && recipe.firmware?.usesRegisters)
    throw new Refusal(
      `it uses objmock_register_ macros, which do not see ${source} while the test includes that`,
      "include its header; the test can still call its statics",
      suite.test,
    );
}

/** fff defines a struct F_fake beside each fake F. */
function fakesIn({ functions, defined }: BuiltObject): string[] {
  return functions.filter((name) => defined.includes(`${name}_fake`));
}

async function rewrite(
  { builder, suite, warn }: UnityJob,
  built: BuiltObject,
  fakes: string[],
  insides: Inside[],
): Promise<BuiltObject> {
  const own = insides.find(({ object }) => object === built.object);
  // A static of another source has a mock of its own, or none.
  const globals = insides.flatMap(({ mocked }) => mocked).filter((name) => built.needed.includes(name));
  const symbols = unique([
    ...fakes,
    ...(own?.mocked ?? []),
    ...globals,
    ...insides.flatMap(({ inHeaders }) => inHeaders),
  ]);
  if ((symbols.length === 0 && !own) || fakesIn(built).length > 0) return built;
  const options = { symbols, pointersOf: fakes, expose: own?.statics };
  return rewriteStep(builder, built, path.join(suite.folder, path.basename(built.object)), options, warn);
}

function lacks(name: string, objects: BuiltObject[]): boolean {
  return (
    objects.some(({ needed }) => needed.includes(name)) &&
    !objects.some(({ defined }) => defined.includes(name))
  );
}

function withFrameworks(runtime: Runtime, defined: Set<string>): Runtime {
  const files = [
    ...(defined.has("UnityBegin") ? [] : ["unity/unity.c"]),
    ...(defined.has("CMock_Guts_MemNew") ? [] : ["cmock/cmock.c"]),
    "cases.c",
  ];
  return { ...runtime, sources: [...runtime.sources, ...files.map((file) => `${OWN_FILES}/${file}`)] };
}
