// What `objmock test` does with its options. It is loaded only for that command.
import path from "node:path";
import { Refusal } from "../errors.js";
import { makeFolder, refuseSourceAsOutput, writeAtomically } from "../files.js";
import { clearCoverage, reportCoverage } from "../suite/report/coverage.js";
import { debugTest } from "../suite/run/debugger.js";
import { findTestFiles } from "../suite/plan/discover.js";
import type { SuiteResult } from "../suite/model.js";
import { type PlanOptions, planTests } from "../suite/plan/plan.js";
import { fullName, isSuccess, jsonReport, junitReport, tapReport, totalsOf } from "../suite/report/reports.js";
import { Session, type SessionOptions } from "../suite/session.js";
import { requireTool } from "../toolchain/tools.js";
import { Snapshot } from "../suite/watch.js";
import { EXIT, fail, reportError } from "./messages.js";
import { TestConsole } from "./test-console.js";

export interface TestFlags extends PlanOptions, SessionOptions {
  list?: boolean;
  junit?: string;
  json?: string;
  tap?: string | true;
  verbose?: boolean;
  watch?: boolean;
  gdb?: string;
}

export async function runTests(flags: TestFlags): Promise<void> {
  for (const report of ["junit", "json", "tap"] as const)
    if (flags[report] !== true) refuseSourceAsOutput(flags[report], `--${report}`);
  if (!flags.watch) return fail(await runOnce(flags));

  const listTests = (): string[] => {
    try {
      return findTestFiles(flags.paths.length > 0 ? flags.paths : ["."], flags.buildDir ?? "build");
    } catch {
      return [];
    }
  };
  for (;;) {
    const snapshot = new Snapshot();
    snapshot.add([...listTests(), flags.config ?? "objmock.json"]);
    await runOnce(flags, snapshot).catch(reportError);
    process.stdout.write("Waiting for changes. Press Ctrl-C to stop.\n");
    await snapshot.changed(listTests);
  }
}

async function runOnce(flags: TestFlags, snapshot?: Snapshot): Promise<number> {
  if (flags.valgrind) requireTool("valgrind");
  if (flags.coverage) requireTool("gcovr");
  const plan = await planTests(flags);
  snapshot?.add([
    ...plan.settings,
    ...plan.suites.flatMap(({ unit, flags: { sources } }) => [unit, ...sources]),
  ]);

  const reports: [file: string | undefined, format: (suites: SuiteResult[]) => string][] = [
    [flags.junit, junitReport],
    [flags.json, jsonReport],
    [flags.tap === true ? "-" : flags.tap, tapReport],
  ];
  // A report on standard output has it to itself.
  const console = new TestConsole(
    reports.some(([file]) => file === "-") ? process.stderr : process.stdout,
    flags.verbose ?? false,
  );
  const session = new Session(plan, flags, console);
  const chosen = await session.build();
  console.clearProgress();
  snapshot?.add(session.builder.files);

  if (flags.list) {
    process.stdout.write(chosen.map(({ suite, test }) => `${fullName(suite, test)}\n`).join(""));
    return session.unbuilt.length > 0 ? EXIT.refused : EXIT.done;
  }
  if (flags.gdb !== undefined) return debugTest(chosen, flags.gdb, plan.platform);

  if (flags.coverage) clearCoverage(plan);
  const suites = await session.run(chosen);
  const totals = totalsOf(suites);
  console.summary(totals);
  for (const [file, format] of reports) if (file !== undefined) writeReport(file, format(suites));
  if (totals.tests + totals.unbuilt === 0) {
    throw new Refusal(
      "no test ran",
      "write one with test(name) { ... }, and check --filter and --shard against --list",
    );
  }
  if (flags.coverage && totals.tests > 0) console.print(await reportCoverage(plan));
  return isSuccess(totals) ? EXIT.done : EXIT.refused;
}

function writeReport(file: string, text: string): void {
  if (file === "-") return void process.stdout.write(text);
  makeFolder(path.dirname(file));
  writeAtomically(file, text);
}
