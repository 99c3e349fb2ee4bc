// Builds a Nala suite for `objmock test`. Every object is rewritten, since every caller must reach the mock.
import path from "node:path";
import { Refusal } from "../../errors.js";
import type { Warning } from "../../mock/model.js";
import { packagePath } from "../../package-files.js";
import { digestOf } from "../../digest.js";
import { allSettled, type BuildRecipe, linkSuite } from "./build.js";
import type { Builder } from "./builder.js";
import type { BuiltSuite, Platform, Suite } from "../model.js";

export async function buildNalaSuite(
  builder: Builder,
  suite: Suite,
  native: BuildRecipe,
  { board }: Platform,
  warn: (warning: Warning) => void,
): Promise<BuiltSuite> {
  if (board)
    throw new Refusal(
      "nala.h needs a Unix host",
      'include "objmock.h", which has the same F_mock functions',
      suite.test,
    );
  const inFolder = (name: string): string => path.join(suite.folder, name);
  const flags = [`-I${suite.folder}`, `-I${packagePath("runtime/nala")}`, ...native.unit.flags];

  const symbols = await builder.step(inFolder("nala_mocks"), [suite.test, flags], async () => {
    const { readSource } = await import("../../header/preprocess.js");
    const { includedFiles } = await import("../../mock/inputs.js");
    const { writeNalaMocks } = await import("../../mock/nala-mocks.js");
    const { symbolsOf } = await import("../../mock/write.js");
    const compilation = {
      compiler: builder.compiler,
      flags: [...flags, "-DNALA_GENERATE_MOCKS"],
      folder: process.cwd(),
    };
    const unit = await readSource(suite.test, compilation);
    const { mocks, files } = await writeNalaMocks([unit], { outDir: suite.folder });
    return { files: [suite.test, ...includedFiles(unit), ...files], result: symbolsOf(mocks) };
  });

  const rewritten = async (source: string): Promise<string> => {
    const stem = inFolder(`${path.parse(source).name}-${digestOf([source]).slice(0, 10)}`);
    const [compiled, output] = [`${stem}.plain.o`, `${stem}.o`];
    await builder.compile(source, compiled, [...flags, "-DNALA_INCLUDE_NALA_MOCKS_H"]);
    const warnings = await builder.step(output, [symbols], async () => {
      const { wrapFile } = await import("../../wrap/wrap-file.js");
      const { describeFinding } = await import("../../wrap/findings.js");
      const { findings } = await wrapFile(compiled, {
        symbols,
        output,
        pointers: true,
        globalsOnly: true,
        rename: ["main=MAIN"],
      });
      const result = findings.map((finding) => ({
        file: source,
        message: describeFinding(finding),
        remedy: finding.remedy,
      }));
      return { files: [compiled, output], result };
    });
    warnings.forEach(warn);
    return output;
  };
  const sources = new Map(
    [suite.test, suite.unit, ...suite.flags.sources].map((source) => [path.resolve(source), source]),
  );
  const objects = await allSettled([
    ...[...sources.values()].map(rewritten),
    builder.compile(inFolder("nala_mocks.c"), inFolder("nala_mocks.o"), [
      ...native.mockFlags,
      `-I${packagePath("runtime/nala")}`,
      "-w",
    ]),
  ]);
  const runtime = (defined: Set<string>): ReturnType<BuildRecipe["runtime"]> => ({
    sources: [...native.runtime(defined).sources, "runtime/nala/nala.c"],
    flags: ["-g", "-DNALA_UNDER_OBJMOCK_TEST"],
  });
  return linkSuite(builder, suite, { ...native, runtime }, objects);
}
