// Builds one CUTest suite into its runner, for cutest.mk.
import path from "node:path";
import { compilerCommand, runCompiler } from "../../compiler.js";
import { stringLiteral } from "../../mock/c-text.js";
import { packagePath } from "../../package-files.js";
import { type BuildRecipe, buildSuite, RUNTIME_INCLUDE } from "./build.js";
import { Builder, Jobs } from "./builder.js";
import { shortPath } from "../plan/discover.js";
import { sortFlags } from "../flags.js";
import type { Suite } from "../model.js";
import type { Listener } from "../session.js";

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
  const builder = new Builder(compilerCommand(options.cc), new Jobs(), listener.compilerSaid);
  const name = path.parse(test).name;
  // Make builds several suites at once, each in a process of its own, so they share no folder.
  const folder = shortPath(path.join(options.buildDir, name, "suite"));
  const includes = [options.unit, test].map((file) => `-I${path.dirname(file)}`);
  const suite: Suite = {
    name,
    test: shortPath(test),
    unit: shortPath(options.unit),
    folder,
    flags: sortFlags([...options.flags, ...includes]),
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
    return { files: [], result: status === 0 ? ["-mlong-double-64"] : [] };
  });
  const macros = [
    ...["gcc", "clang"]
      .filter((family) => options.cc.includes(family))
      .map((family) => `-DCUTEST_${family.toUpperCase()}=1`),
    ...(options.strictAsserts ? [] : ["-DCUTEST_LENIENT_ASSERTS=1"]),
  ];
  const commonFlags = [...CUTEST_FLAGS, ...LENIENCY, ...shortLongDouble, ...suite.flags.compile];
  const cutestInclude = `-I${packagePath("runtime/cutest")}`;
  const withPrelude = [
    `-I${folder}`,
    cutestInclude,
    RUNTIME_INCLUDE,
    ...commonFlags,
    "-include",
    packagePath("runtime/cutest/prelude.h"),
  ];
  const testFlags = [...withPrelude, ...macros, "-DNDEBUG"];

  const recipe: BuildRecipe = {
    unit: {
      dialect: "cutest",
      flags: [...commonFlags, ...macros, "-O0", "-fno-inline", "-fno-lto"],
      fallbackHeader: packagePath("runtime/cutest/libc.h"),
    },
    testFlags,
    mockFlags: testFlags,
    commonFlags,
    linkFlags: commonFlags.filter((flag) => flag === "--coverage"),
    program: options.output,
    runtime: () => ({
      sources: ["runtime/cutest/runner.c", "runtime/test/check.c", "runtime/test/show.c"],
      flags: [`-DOBJMOCK_SUITE_PATH=${stringLiteral(path.resolve(test).replace(/\.c$/, ""))}`],
    }),
  };
  await buildSuite(builder, suite, recipe, listener.warning);
}
