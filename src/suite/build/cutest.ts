// Builds one CUTest suite into its runner, for cutest.mk.
import path from "node:path";
import { compilerCommand, runCompiler } from "../../compiler.js";
import { stringLiteral } from "../../mock/c-text.js";
import { packagePath } from "../../package-files.js";
import { shortPath } from "../../paths.js";
import { compilingFlags, parseFlags, withRoles, wordsOf } from "../../toolchain/flags.js";
import type { Suite } from "../model.js";
import type { Listener } from "../session.js";
import { Builder } from "../steps/builder.js";
import { Jobs } from "../steps/jobs.js";
import { buildSuite } from "./build.js";
import { type BuildRecipe, furtherSources } from "./recipe.js";
import { RUNTIME_INCLUDE } from "./runtime.js";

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
  const cutestInclude = `-I${packagePath("runtime/cutest")}`;
  const withPrelude = [
    `-I${folder}`,
    cutestInclude,
    ...commonFlags,
    RUNTIME_INCLUDE,
    "-include",
    packagePath("runtime/cutest/prelude.h"),
  ];
  const testFlags = [...withPrelude, ...macros, "-DNDEBUG"];

  const recipe: BuildRecipe = {
    toolchain: await builder.toolchain(commonFlags),
    rules: {
      style: { privateTypes: "passed-by-value", dropsConst: true },
      exposesVariables: false,
      followsSource: false,
      readsTest: false,
      pointersInCode: true,
      fallbackHeader: packagePath("runtime/cutest/libc.h"),
    },
    unitFlags: [...commonFlags, ...macros, "-O0", "-fno-inline", "-fno-lto"],
    testFlags,
    mockFlags: testFlags,
    commonFlags,
    sources: furtherSources(suite).map((source) => ({ source, flags: commonFlags })),
    linkFlags: wordsOf(withRoles(suite.flags, "link")),
    isOnOwnBoard: false,
    program: options.output,
    runtime: () => ({
      sources: ["runtime/cutest/runner.c", "runtime/test/compare.c", "runtime/test/show.c"],
      flags: [`-DOBJMOCK_SUITE_PATH=${stringLiteral(path.resolve(test).replace(/\.c$/, ""))}`],
    }),
  };
  await buildSuite(builder, suite, recipe, listener.warning);
}
