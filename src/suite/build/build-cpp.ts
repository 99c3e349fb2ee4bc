// Builds a suite whose unit is C++. src/suite/cpp/job.ts tells how.
import path from "node:path";
import { lines } from "../../mock/emit/c-text.js";
import { packagePath } from "../../support/package-files.js";
import { parseFlags, valuesOf, withoutRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import type { Warn } from "../../warnings/codes.js";
import { chooseFunctions, needsPreview, withPreview } from "../cpp/choose.js";
import { allMocks, type CppJob } from "../cpp/job.js";
import { linkSuite } from "../link/link.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { BuiltSuite, Suite } from "../model/suite.js";
import { type BuiltObject, compileShared } from "../objects/objects.js";
import { ownFlags, RUNTIME_INCLUDE } from "../objects/runtime.js";
import { noteForEditor } from "../plan/editor.js";
import { TestText } from "../plan/test-text.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import { compileMemberTables } from "../test-file/compile.js";
import { flagsForCopy, linesOfCopy, writeCopy } from "../test-file/cpp-copy.js";
import { lineMarker, lineWithUnit } from "../test-file/included-unit.js";
import { compileFurtherSources, rewriteStep } from "./build.js";
import { including } from "../../mock/cpp/ask.js";
import { isCppHeader } from "../../toolchain/language.js";

/** The rewrite tells the test's functions from the unit's by their lines, and gives each a section to match. */
const FOR_ONE_FILE = ["-fno-access-control", "-ffunction-sections", "-gdwarf-4", "-DOBJMOCK_UNIT_IS_CPP"];
/** A lambda must take all that its function does. The unit has had its own warnings. */
const FOR_LAMBDAS = "-Wno-unused-parameter";
const FOR_FAMILY = {
  // gcc would drop the zeros that an object has before its constructor runs.
  gcc: ["-femit-class-debug-always", "-fno-lifetime-dse"],
  clang: ["-fstandalone-debug"],
};

export async function buildCppSuite(
  builder: Builder,
  suite: Suite,
  recipe: BuildRecipe,
  warn: Warn,
): Promise<BuiltSuite> {
  const text = new TestText(
    suite.test,
    valuesOf(parseFlags(recipe.testFlags), ...INCLUDE_FOLDERS),
    suite.unit,
  );
  const { source, rest } = splitTest(suite, text, recipe);
  const copy = writeCopy(suite, "objmock_whole.cpp", lines('#include "objmock_unit.h"', rest));
  const flags = [
    ...(source === suite.unit ? [] : ["-iquote", path.dirname(suite.test)]),
    ...recipe.unitFlagsInTest!,
  ];
  const others = await compileFurtherSources(builder, recipe, text);
  const job: CppJob = { builder, suite, recipe, others, source, flags };
  const stepAt = (name: string): string => path.join(suite.folder, name);
  const alone = await builder.step(
    stepAt("unit"),
    [source, flags, others, recipe.firmware, recipe.linkFlags],
    async () => (await import("../cpp/unit.js")).makeCppUnit(job),
  );

  const wholeFlags = [
    ...flagsForCopy(suite, text),
    ...wordsOf(withoutRoles(parseFlags(flags), "debug")),
    ...alone.plain.flags.flatMap((flag) => (flag.endsWith(".intrinsics.h") ? ["-include", flag] : [])),
    ...[
      `-I${suite.folder}`,
      RUNTIME_INCLUDE,
      ...FOR_ONE_FILE,
      FOR_LAMBDAS,
      ...FOR_FAMILY[recipe.toolchain.family],
    ],
  ];
  noteForEditor(
    suite,
    builder.compiler,
    wholeFlags.filter((flag) => !flag.startsWith("-DOBJMOCK_PROJECT_HAS")),
  );
  const preview = needsPreview(alone, text)
    ? await builder.step(stepAt("preview"), [source, rest, wholeFlags], async () =>
        (await import("../cpp/preview.js")).previewTest(job, rest, wholeFlags),
      )
    : undefined;
  const unit = withPreview(alone, preview);
  const parts = { job, unit, compile: { source: copy, object: stepAt("test.plain.o"), flags: wholeFlags } };
  const { functions, named, usedReal } = chooseFunctions(unit, text, suite.real);
  const additions = await builder.step(stepAt("mocks"), [unit, functions, wholeFlags], async () =>
    (await import("../cpp/whole.js")).makeAdditions(parts, functions),
  );
  const whole = await builder.step(
    parts.compile.object,
    [unit, additions, named, wholeFlags, recipe.firmware],
    async () => (await import("../cpp/whole.js")).makeWhole(parts, additions, named, text, warn),
  );
  whole.warnings.forEach(warn);

  const symbols = allMocks(whole.additions).flatMap((mock) => mock.symbols);
  const [test, core, tables, ...rewritten] = await allSettled([
    builder.step(stepAt("test.o"), [unit, whole, others], async () =>
      (await import("../cpp/rewrite.js")).rewriteWhole(job, unit, whole),
    ),
    compileShared(builder, packagePath("runtime/cpp/core.c"), ownFlags(recipe.commonFlags)),
    compileMemberTables(builder, recipe, whole.memberTables),
    ...others.map((other, index) => withVirtualCalls(other, symbols, stepAt(`further-${index}.o`), builder)),
  ]);
  test.warnings.forEach(warn);
  const mocked = [...symbols, ...whole.additions.failing.map(({ symbol }) => symbol)];
  const facts = { plain: unit.plain, mocked, unprototyped: [], borrowed: [], libcSymbols: [] };
  const linked = { test: test.object, others: rewritten, extras: [core, ...tables], facts };
  return { ...(await linkSuite(builder, suite, recipe, linked, warn)), usedReal };
}

/** What a test has before an #include of its unit, such as a macro, is meant for the unit. */
function splitTest(suite: Suite, text: TestText, recipe: BuildRecipe): { source: string; rest: string } {
  const all = linesOfCopy(suite.test);
  const isHeader = isCppHeader(suite.unit);
  const split = text.includes(suite.unit) && !isHeader ? lineWithUnit(suite, text, recipe) + 1 : 0;
  const start = all
    .slice(0, split)
    .map((line) => (/^\s*#\s*include\s*["<]objmock\.h/.test(line) ? "" : line));
  // The compiler would precompile a header that it is given.
  const first = isHeader
    ? Buffer.from(including(suite.unit)).toString("latin1")
    : lines(lineMarker(1, suite.test), start);
  return {
    source: split > 0 || isHeader ? writeCopy(suite, "objmock_start.cpp", first) : suite.unit,
    rest: lines(split > 0 && '#include "objmock.h"', lineMarker(split + 1, suite.test), all.slice(split)),
  };
}

/** The unit's virtual calls go through the table of whichever file has the class's first virtual function. */
function withVirtualCalls(
  other: BuiltObject,
  mocked: string[],
  output: string,
  builder: Builder,
): Promise<BuiltObject> | BuiltObject {
  const known = new Set([...other.defined, ...other.needed]);
  const symbols = mocked.filter((symbol) => known.has(symbol));
  if (symbols.length === 0 || !other.defined.some((name) => name.startsWith("_ZTV"))) return other;
  const options = { symbols, callers: [], virtualCalls: symbols, isOnlyFile: true };
  // Its own calls are meant to stay real, so what the rewrite says of them does not matter.
  return rewriteStep(builder, other, output, options, () => undefined);
}
