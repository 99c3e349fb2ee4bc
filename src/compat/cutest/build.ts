// Builds one CUTest suite into a program, for cutest.mk or for `objmock test`.
import path from "node:path";
import { stringLiteral } from "../../mock/emit/c-text.js";
import { buildSuite } from "../../suite/build/build.js";
import { furtherSources } from "../../suite/build/recipe.js";
import type { BuildRecipe, Runtime } from "../../suite/model/recipe.js";
import type { BuildJob, BuiltSuite, Suite } from "../../suite/model/suite.js";
import { RUNTIME_INCLUDE } from "../../suite/objects/runtime.js";
import type { Listener } from "../../suite/session.js";
import { Builder } from "../../suite/steps/builder.js";
import { Jobs } from "../../suite/steps/jobs.js";
import { Refusal } from "../../support/errors.js";
import { shortPath } from "../../support/files/paths.js";
import { packagePath } from "../../support/package-files.js";
import { compilerCommand, runCompiler } from "../../toolchain/compiler.js";
import { compilingFlags, parseFlags, withRoles, wordsOf } from "../../toolchain/flags/flags.js";

export interface CutestOptions {
  unit: string;
  output: string;
  buildDir: string;
  cc: string;
  strictAsserts?: boolean;
  flags: string[];
}

const CUTEST_FLAGS = ["-gdwarf-4", "-std=c11", "-pedantic", "-Wall", "-Wextra"];
/** Its suites pass integers as pointers, which newer compilers refuse by default. */
const LENIENCY = [
  "int-conversion",
  "incompatible-pointer-types",
  "implicit-function-declaration",
  "implicit-int",
].map((name) => `-Wno-error=${name}`);

export async function buildCutestSuite(
  test: string,
  options: CutestOptions,
  listener: Pick<Listener, "compilerSaid" | "warning">,
): Promise<void> {
  const name = path.parse(test).name;
  // Make builds several suites at once, each in a process of its own, so they share no folder.
  const folder = shortPath(path.join(options.buildDir, name, "suite"));
  const builder = new Builder(
    compilerCommand(options.cc),
    path.dirname(folder),
    new Jobs(),
    listener.compilerSaid,
  );
  const includes = [options.unit, test].map((file) => `-I${path.dirname(file)}`);
  const suite: Suite = {
    name,
    test: shortPath(test),
    unit: shortPath(options.unit),
    folder,
    flags: parseFlags([...options.flags, ...includes]),
    commands: new Map(),
    real: [],
  };

  await buildSuite(builder, suite, await recipeFor(builder, suite, options), listener.warning);
}

/** For `objmock test`, whose runner gives each test a fresh start. */
export async function buildUnderTest({
  builder,
  suite,
  recipe: native,
  platform,
  warn,
}: BuildJob): Promise<BuiltSuite> {
  if (platform.runner)
    throw new Refusal(
      "cutest.h needs a Unix host",
      'include "objmock.h", which has the same macros',
      suite.test,
    );
  const own = await recipeFor(builder, suite, { cc: builder.compiler.join(" "), output: native.program });
  const runtime = (defined: Set<string>): Runtime => {
    const common = native.runtime(defined);
    return { ...common, sources: [...common.sources, "runtime/compat/cutest/under-test.c"] };
  };
  const unitFlags = [...own.unitFlags, ...native.unitFlags.filter((flag) => flag === "--coverage")];
  return buildSuite(
    builder,
    suite,
    { ...own, unitFlags, linkFlags: native.linkFlags, runtime, failureRules: native.failureRules },
    warn,
  );
}

async function recipeFor(
  builder: Builder,
  suite: Suite,
  options: Pick<CutestOptions, "cc" | "output" | "strictAsserts">,
): Promise<BuildRecipe> {
  const { folder, test } = suite;
  const shortLongDouble = await builder.step(path.join(folder, "long-double"), [], async () => {
    const { status } = await runCompiler([
      ...builder.compiler,
      "-Werror",
      "-mlong-double-64",
      "-fsyntax-only",
      "-x",
      "c",
      "-",
    ]);
    return { inputs: [], outputs: [], result: status === 0 ? ["-mlong-double-64"] : [] };
  });
  const macros = [
    ...["gcc", "clang"]
      .filter((family) => options.cc.includes(family))
      .map((family) => `-DCUTEST_${family.toUpperCase()}=1`),
    ...(options.strictAsserts ? [] : ["-DCUTEST_LENIENT_ASSERTS=1"]),
  ];
  const given = wordsOf(compilingFlags(suite.flags));
  // A sanitizer that carried on after its finding would let the test pass.
  const stopping = given.some((flag) => flag.startsWith("-fsanitize=")) ? ["-fno-sanitize-recover=all"] : [];
  const commonFlags = [...CUTEST_FLAGS, ...LENIENCY, ...shortLongDouble, ...stopping, ...given];
  const cutestInclude = `-I${packagePath("runtime/compat/cutest")}`;
  const withPrelude = [
    `-I${folder}`,
    cutestInclude,
    ...commonFlags,
    RUNTIME_INCLUDE,
    "-include",
    packagePath("runtime/compat/cutest/prelude.h"),
  ];
  const testFlags = [...withPrelude, ...macros, "-DNDEBUG"];

  return {
    toolchain: await builder.toolchain(commonFlags),
    rules: {
      style: { privateTypes: "passed-by-value", dropsConst: true },
      exposesVariables: false,
      followsSource: false,
      readsTest: false,
      pointersInCode: true,
      // Its suites count on the compiler's own substitutions, so those are no cause for warning.
      onlyWarnings: ["no-mock", "no-prototype"],
      fallbackHeader: packagePath("runtime/compat/cutest/libc.h"),
    },
    unitFlags: [...commonFlags, ...macros, "-O0", "-fno-inline", "-fno-lto"],
    testFlags,
    mockFlags: testFlags,
    commonFlags,
    sources: furtherSources(suite).map((source) => ({ source, flags: commonFlags })),
    linkFlags: wordsOf(withRoles(suite.flags, "link")),
    hookPrefixes: ["objmock"],
    isOnOwnBoard: false,
    program: options.output,
    runtime: () => ({
      sources: ["runtime/compat/cutest/main.c"],
      flags: [`-DOBJMOCK_SUITE_PATH=${stringLiteral(path.resolve(test).replace(/\.c$/, ""))}`],
    }),
  };
}
