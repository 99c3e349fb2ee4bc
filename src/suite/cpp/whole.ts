// Compiles a C++ test with its unit and its mocks. That goes round until the program lacks nothing.
import path from "node:path";
import { type Context, including } from "../../mock/cpp/ask.js";
import { withoutClashes } from "../../mock/cpp/emit.js";
import type { CppFunction } from "../../mock/cpp/functions.js";
import { ObjectFacts } from "../../mock/cpp/object-facts.js";
import { USE_OF_FIXED_ADDRESS } from "../../hardware/signs.js";
import { Refusal } from "../../support/errors.js";
import { keepHandlersFlags } from "../../toolchain/keep-handlers.js";
import { parseInvocation } from "../../toolchain/invocation.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Warn, Warning } from "../../warnings/codes.js";
import { type Compiled, FirmwareCompiler } from "../objects/firmware.js";
import { type BuiltObject, describeObject, readElf } from "../objects/objects.js";
import type { TestText } from "../plan/test-text.js";
import type { Compile } from "../steps/builder.js";
import { libraryDependencies, mergedDependencies } from "../steps/dependencies.js";
import type { Dependencies, StepOutcome } from "../steps/stamps.js";
import { writeCopy, writeCppTail } from "../test-file/cpp-copy.js";
import { foreignTests, unbuiltTests, uncalledFunctions } from "../test-file/left-out.js";
import { fixtureCalls, readTest } from "../test-file/make-test.js";
import { writeMemberTables } from "../test-file/members.js";
import { firstAdditions, supply } from "./additions.js";
import { GeneratedFiles } from "./files.js";
import { type Additions, type CppJob, STAND_INS } from "./job.js";
import { lackingAmong } from "./lacking.js";
import type { CppUnit } from "./unit.js";

export interface Whole {
  object: BuiltObject;
  additions: Additions;
  warnings: Warning[];
  memberTables: string | undefined;
}

export interface WholeJob {
  job: CppJob;
  unit: CppUnit;
  /** With `source`, the copy of the test. */
  compile: Compile;
}

const INCLUDE_STAND_INS = `#include "${STAND_INS}"`;

/** What needs only the unit is settled apart, so that an edit of the test takes one compilation. */
export async function makeAdditions(whole: WholeJob, chosen: CppFunction[]): Promise<StepOutcome<Additions>> {
  const { job, unit } = whole;
  const additions = await firstAdditions(chosen, {
    job,
    unit,
    context: contextFor(whole, including(job.source)),
  });
  if (additions.standIns.length > 0) {
    const source = writeCopy(
      job.suite,
      "objmock_untested.cpp",
      `#include "objmock_unit.h"\n${INCLUDE_STAND_INS}`,
    );
    const flags = [...whole.compile.flags.filter((flag) => flag !== "--coverage"), "-w"];
    const compile = { source, object: path.join(job.suite.folder, "untested.o"), flags };
    const firmware = new FirmwareCompiler(job.builder, job.recipe.toolchain, job.recipe.firmware!);
    await complete({ ...whole, compile }, additions, async () =>
      unit.plain.translation?.isForeign
        ? firmware.compileTranslated(compile, { refusesHooks: true })
        : { dependencies: await job.builder.compile(compile, job.recipe.toolchain) },
    );
  }
  return { inputs: [unit.plain.object], outputs: [], result: additions };
}

export async function makeWhole(
  whole: WholeJob,
  settled: Additions,
  named: string[],
  text: TestText,
  warn: Warn,
): Promise<StepOutcome<Whole>> {
  const { job, unit } = whole;
  const { builder, suite, recipe } = job;
  const additions = structuredClone(settled);
  additions.mocks = withoutClashes(
    additions.mocks.map((mock) => ({ ...mock, hasControl: named.includes(mock.symbol) })),
  );
  new GeneratedFiles(job, unit, additions).write();

  const names = { mocks: [], pointedAt: [], files: unit.files };
  const [reading, keepingHandlers] = await Promise.all([
    readTest({ builder, recipe, unit: names }, whole.compile),
    keepHandlersFlags(
      parseInvocation([...builder.compiler, ...whole.compile.flags, "-c", whole.compile.source]),
    ),
  ]);
  const firmware = new FirmwareCompiler(builder, recipe.toolchain, recipe.firmware!);
  const read: TranslationUnit = await firmware.withIntrinsics(reading.test, whole.compile);
  const tail = writeCppTail(suite.folder, fixtureCalls(reading).join("\n"), INCLUDE_STAND_INS);
  const compile = { ...whole.compile, flags: [...read.compilation.flags, ...keepingHandlers], tail: tail[0] };
  const invocation = parseInvocation([...builder.compiler, ...compile.flags, compile.source]);
  const keepsHandlers =
    keepingHandlers.length === 0 && invocation.hasExceptions && /\bfunc\b/.test(text.code);
  const needsHooks =
    [unit.plain, ...job.others].some(({ translation }) => translation?.hasHooks) ||
    (recipe.firmware!.place === "host" && USE_OF_FIXED_ADDRESS.test(text.code));

  const { object, dependencies } = await complete({ ...whole, compile }, additions, () =>
    firmware.compile(compile, read, { needsHooks, keepsHandlers }),
  ).catch((error: unknown) => {
    // The error may be that the test names a mock which could not be made.
    additions.warnings.forEach(warn);
    throw error;
  });
  const memberTables = await writeMemberTables(object);
  const warnings = [
    ...additions.warnings,
    ...unbuiltTests(suite.test, text, object.cases),
    ...uncalledFunctions(reading, names),
    ...foreignTests(suite.test, text),
  ];
  return {
    ...mergedDependencies(
      dependencies,
      { inputs: [suite.test, ...job.others.map((other) => other.object)] },
      libraryDependencies(recipe.linkFlags, recipe.toolchain),
    ),
    outputs: [object.object, ...(memberTables ? [memberTables] : [])],
    result: { object, additions, warnings, memberTables },
  };
}

/** Each stand-in may need further ones. */
async function complete(
  whole: WholeJob,
  additions: Additions,
  compile: () => Promise<Compiled>,
): Promise<{ object: BuiltObject; dependencies: Dependencies }> {
  const { job, unit } = whole;
  const files = new GeneratedFiles(job, unit, additions);
  for (;;) {
    files.write();
    const compiled = await compile().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      error.file = job.suite.test;
      if (!files.mend(error.message)) throw error;
    });
    if (!compiled) continue;

    const object = await describeObject(whole.compile, compiled.translation);
    const fresh = object.needed.filter((symbol) => !additions.asked.includes(symbol));
    additions.asked.push(...fresh);
    const lacking = await lackingAmong(fresh, object, job);
    if (lacking.length === 0) return { object, dependencies: compiled.dependencies };

    const system = new Set(unit.words.system);
    const classes = new ObjectFacts(await readElf(object.object)).classes((name) => !system.has(name));
    const context = contextFor(whole, including(whole.compile.source));
    await supply(lacking, additions, { job, unit, context }, { classes, objects: [object] });
  }
}

function contextFor({ job, compile }: WholeJob, text: string): Context {
  const compilation = { compiler: job.builder.compiler, flags: compile.flags, folder: process.cwd() };
  return { compilation, family: job.recipe.toolchain.family, text };
}
