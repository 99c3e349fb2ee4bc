import fs from "node:fs";
import path from "node:path";
import { unique } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import { makeFolder, readJson } from "../../support/files/files.js";
import { realPath } from "../../support/files/paths.js";
import { quoted, runCompiler } from "../../toolchain/compiler.js";
import { requireTool } from "../../toolchain/tools.js";
import type { BuiltSuite } from "../model/suite.js";
import type { Plan } from "../plan/plan.js";

export interface CoveredFile {
  file: string;
  /** How often each line that has code ran, by its number. */
  counts: Map<number, number>;
}

interface GcovrJson {
  files: { file: string; lines: { line_number: number; count: number; "gcovr/noncode"?: boolean }[] }[];
}

/** Counters add up over runs, so each run starts without them. */
export function clearCoverage({ suites }: Plan, built: BuiltSuite[]): void {
  for (const { object } of countedIn(built)) fs.rmSync(object.replace(/\.o$/, ".gcda"), { force: true });
  for (const { folder } of suites)
    for (const name of ["unit.plain.gcda", "test.plain.gcda"])
      fs.rmSync(path.join(folder, name), { force: true });
}

function countedIn(built: BuiltSuite[]): { source: string; object: string }[] {
  return built.flatMap(({ counted = [] }) => counted);
}

/** Writes gcovr's HTML. The summary ends with that page's path. */
export async function reportCoverage(
  { suites, platform: { compiler }, folder }: Plan,
  built: BuiltSuite[],
  page = path.join(path.dirname(folder), "coverage", "index.html"),
): Promise<{ summary: string; files: CoveredFile[] }> {
  const data = path.join(folder, "coverage.json");
  makeFolder(path.dirname(page));
  const { stdout: version } = await runCompiler([...compiler, "--version"]);
  // Each gcc can be read only by the gcov of its own version.
  const gcov = version.includes("clang")
    ? `${requireTool("llvm-cov")} gcov`
    : (compiler.find((word) => /gcc[-\d.]*$/.test(word)) ?? "gcc").replace(/gcc(?=[-\d.]*$)/, "gcov");

  const escape = (file: string): string => realPath(file).replace(/[^\w/]/g, "\\$&");
  const counted = countedIn(built);
  const own = suites.filter(({ test }) => !built.some((suite) => suite.test === test && suite.counted));
  const units = unique([...own.map(({ unit }) => unit), ...counted.map(({ source }) => source)]);
  const filters = units.flatMap((unit) => ["--filter", `${escape(unit)}$`]);
  // The shared folder also has the counters of earlier builds, so it gets a folder of links to those that count.
  const links = path.join(folder, "counters");
  fs.rmSync(links, { recursive: true, force: true });
  makeFolder(links);
  for (const [index, object] of unique(counted.map((one) => one.object)).entries())
    for (const file of [".gcno", ".gcda"].map((extension) => object.replace(/\.o$/, extension)))
      if (fs.existsSync(file)) fs.linkSync(file, path.join(links, `${index}${path.extname(file)}`));
  const folders = [links, ...own.map((suite) => suite.folder)]
    .map((name) => path.resolve(name))
    .filter((name) => fs.existsSync(name));
  const run = await runCompiler([
    "gcovr",
    "--root",
    ".",
    "--gcov-executable",
    gcov,
    ...filters,
    "--html-details",
    page,
    "--json",
    data,
    "--print-summary",
    ...folders,
  ]);
  if (run.status !== 0)
    throw new Refusal(
      `gcovr failed:${quoted(run)}`,
      "check that gcov is the one that belongs to the compiler",
    );
  const files = (readJson(data, "run the tests again") as GcovrJson).files.map(({ file, lines }) => {
    const withCode = lines.filter((line) => !line["gcovr/noncode"]);
    return { file, counts: new Map(withCode.map(({ line_number: line, count }) => [line, count])) };
  });
  return { summary: `${run.stdout.trim()}\nCoverage report: ${page}`, files };
}
