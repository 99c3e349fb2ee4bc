import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { makeFolder } from "../../support/files/files.js";
import { realPath } from "../../support/files/paths.js";
import { quoted, runCompiler } from "../../toolchain/compiler.js";
import { requireTool } from "../../toolchain/tools.js";
import type { Plan } from "../plan/plan.js";

/** Counters add up over runs, so each run starts without them. */
export function clearCoverage({ suites }: Plan): void {
  for (const { folder } of suites)
    for (const name of ["unit.plain.gcda", "test.plain.gcda"])
      fs.rmSync(path.join(folder, name), { force: true });
}

/** Writes gcovr's HTML, and returns its summary and the page's path. */
export async function reportCoverage({ suites, platform: { compiler }, folder }: Plan): Promise<string> {
  const page = path.join(path.dirname(folder), "coverage", "index.html");
  makeFolder(path.dirname(page));
  const { stdout: version } = await runCompiler([...compiler, "--version"]);
  // Each gcc can be read only by the gcov of its own version.
  const gcov = version.includes("clang")
    ? `${requireTool("llvm-cov")} gcov`
    : (compiler.find((word) => /gcc[-\d.]*$/.test(word)) ?? "gcc").replace(/gcc(?=[-\d.]*$)/, "gcov");

  const escape = (file: string): string => realPath(file).replace(/[^\w/]/g, "\\$&");
  const filters = suites.flatMap(({ unit }) => ["--filter", `${escape(unit)}$`]);
  const folders = suites.map((suite) => path.resolve(suite.folder)).filter((name) => fs.existsSync(name));
  const run = await runCompiler([
    "gcovr",
    "--root",
    ".",
    "--gcov-executable",
    gcov,
    ...filters,
    "--html-details",
    page,
    "--print-summary",
    ...folders,
  ]);
  if (run.status !== 0)
    throw new Refusal(
      `gcovr failed:${quoted(run)}`,
      "check that gcov is the one that belongs to the compiler",
    );
  return `${run.stdout.trim()}\nCoverage report: ${page}`;
}
