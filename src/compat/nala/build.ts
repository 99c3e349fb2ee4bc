// Builds a Nala suite for `objmock test`. Every object is rewritten, since every caller must reach the mock.
import path from "node:path";
import { rewriteStep } from "../../suite/build/build.js";
import { linkSuite } from "../../suite/link/link.js";
import type { Runtime } from "../../suite/model/recipe.js";
import type { BuildJob, BuiltSuite } from "../../suite/model/suite.js";
import { type BuiltObject, compileStep } from "../../suite/objects/objects.js";
import { RUNTIME_INCLUDE } from "../../suite/objects/runtime.js";
import { noteForEditor } from "../../suite/plan/editor.js";
import { compileDependencies } from "../../suite/steps/dependencies.js";
import { allSettled } from "../../suite/steps/jobs.js";
import { digestOf } from "../../support/digest.js";
import { Refusal } from "../../support/errors.js";
import { packagePath } from "../../support/package-files.js";

export async function buildNalaSuite({
  builder,
  suite,
  recipe: native,
  platform,
  warn,
}: BuildJob): Promise<BuiltSuite> {
  if (platform.board)
    throw new Refusal(
      "nala.h needs a Unix host",
      'include "objmock.h", which has the same F_mock functions',
      suite.test,
    );
  const inFolder = (name: string): string => path.join(suite.folder, name);
  const includes = [`-I${suite.folder}`, `-I${packagePath("runtime/compat/nala")}`];
  const flags = [...includes, ...native.unitFlags];

  const symbols = await builder.step(inFolder("nala_mocks"), [suite.test, flags], async () => {
    const { readSource } = await import("../../toolchain/preprocess.js");
    const { writeNalaMocks } = await import("./mocks.js");
    const { symbolsOf } = await import("../../mock/emit/write.js");
    const compilation = {
      compiler: builder.compiler,
      flags: [...flags, "-DNALA_GENERATE_MOCKS"],
      folder: process.cwd(),
    };
    const unit = await readSource(suite.test, compilation);
    const { mocks, files } = await writeNalaMocks([unit], { outDir: suite.folder });
    const headers = unit.inclusions
      .map((inclusion) => inclusion.path)
      .filter((file) => !file.startsWith("<"));
    const dependencies = compileDependencies([suite.test, ...new Set(headers)], flags, native.toolchain);
    return { ...dependencies, outputs: files, result: symbolsOf(mocks) };
  });

  noteForEditor(suite, builder.compiler, [...flags, "-DNALA_INCLUDE_NALA_MOCKS_H"]);

  const rewritten = async (source: string, own: string[] = []): Promise<BuiltObject> => {
    const stem = inFolder(`${path.parse(source).name}-${digestOf([source]).slice(0, 10)}`);
    const compile = {
      source,
      object: `${stem}.plain.o`,
      flags: [...flags, "-DNALA_INCLUDE_NALA_MOCKS_H", ...own],
    };
    const options = { symbols, pointers: true, globalsOnly: true, rename: ["main=MAIN"] };
    return rewriteStep(builder, await compileStep(builder, compile), `${stem}.o`, options, warn);
  };
  const sources = [
    ...(suite.unit === suite.test ? [] : [suite.unit]),
    ...native.sources.map(({ source }) => source),
  ];
  const [test, mocks, ...others] = await allSettled([
    // With our <assert.h>, NDEBUG does not empty the test's own assert.
    rewritten(suite.test, [RUNTIME_INCLUDE, "-DOBJMOCK_IN_TEST_CODE"]),
    compileStep(builder, {
      source: inFolder("nala_mocks.c"),
      object: inFolder("nala_mocks.o"),
      flags: [...includes, ...native.mockFlags, "-w"],
    }),
    ...sources.map((source) => rewritten(source)),
  ]);
  if (test.cases.length === 0)
    warn({
      code: "no-tests",
      file: suite.test,
      message: "it has no test",
      remedy: "write one as TEST(name) { ... }",
    });

  const runtime = (defined: Set<string>): Runtime => {
    const common = native.runtime(defined);
    return {
      ...common,
      sources: [...common.sources, "runtime/compat/nala/nala.c"],
      flags: ["-g", "-DNALA_UNDER_OBJMOCK_TEST"],
    };
  };
  const built = await linkSuite(
    builder,
    suite,
    { ...native, runtime, hookPrefixes: [...native.hookPrefixes, "nala"] },
    { test, mocks, others, extras: [] },
    warn,
  );
  // A Nala test names each of its mocks, so none is left for `real` to take away.
  return { ...built, usedReal: [] };
}
