// What `objmock test` does with its options. It is loaded only for that command.
import path from "node:path";
import { allDialects, findProject } from "../../compat/index.js";
import type { SuiteResult } from "../../suite/model/results.js";
import { fullName } from "../../suite/model/suite.js";
import { DEFAULT_BUILD_DIR, type PlanOptions, planTests } from "../../suite/plan/plan.js";
import { ProjectFiles } from "../../suite/plan/project-files.js";
import { clearCoverage, reportCoverage } from "../../suite/report/coverage.js";
import { htmlReport } from "../../suite/report/html.js";
import { isSuccess, jsonReport, junitReport, tapReport, totalsOf } from "../../suite/report/reports.js";
import { debugTest } from "../../suite/run/debugger.js";
import { Session, type SessionOptions } from "../../suite/session.js";
import { Snapshot } from "../../suite/watch.js";
import { Refusal, UsageError } from "../../support/errors.js";
import { makeFolder, refuseSourceAsOutput, writeAtomically } from "../../support/files/files.js";
import { EXIT, fail, reportError } from "../../support/terminal/messages.js";
import { responseFilesRead } from "../../toolchain/flags/response-files.js";
import { requireTool } from "../../toolchain/tools.js";
import type { Warning } from "../../warnings/codes.js";
import type { WarningChoices } from "../../warnings/levels.js";
import { WarningPrinter } from "../../warnings/printer.js";
import { TestConsole } from "./console.js";
import { isCppSource } from "../../toolchain/language.js";
import { timingsText } from "../../suite/steps/timings.js";
import { outcomeText, repeating, withFailures } from "./fail-each.js";

export interface TestFlags extends PlanOptions, SessionOptions, WarningChoices {
  list?: boolean;
  junit?: string;
  json?: string;
  html?: string;
  tap?: string | true;
  verbose?: boolean;
  watch?: boolean;
  timings?: boolean;
  failEach?: string | true;
  failOnly?: string;
}

export async function runTests(given: TestFlags): Promise<void> {
  const flags = withFailures(given);
  for (const report of ["junit", "json", "tap"] as const)
    if (flags[report] !== true) refuseSourceAsOutput(flags[report], `--${report}`);
  const files = [flags.junit, flags.json, flags.tap === true ? "-" : flags.tap].flatMap((file) => file ?? []);
  if (new Set(files.map((file) => path.resolve(file))).size < files.length)
    throw new UsageError("two reports would go to the same place", "give each a file of its own");
  if (!flags.watch) return fail(await runOnce(flags));

  // A new source may be a test, or a nearer unit for one.
  const listSources = (): string[] => {
    const files = new ProjectFiles(flags.buildDir ?? DEFAULT_BUILD_DIR);
    const folders = [...(flags.paths.length > 0 ? flags.paths : ["."]), ...(flags.src ?? [])];
    try {
      return folders
        .flatMap((folder) => files.under(folder))
        .flatMap((found) => (found.isInBuildFolder ? [] : found.file));
    } catch {
      return [];
    }
  };
  for (;;) {
    const snapshot = new Snapshot();
    snapshot.add([
      ...listSources(),
      ...flags.paths.filter((given) => given.endsWith(".c") || isCppSource(given)),
      flags.config ?? "objmock.json",
    ]);
    await runOnce(flags, snapshot).catch(reportError);
    process.stdout.write("Waiting for changes. Press Ctrl-C to stop.\n");
    await snapshot.changed(listSources);
  }
}

async function runOnce(flags: TestFlags, snapshot?: Snapshot): Promise<number> {
  // The first run also counts Node's own start.
  const started = snapshot ? performance.now() : 0;
  if (flags.valgrind) requireTool("valgrind");
  if (flags.coverage) requireTool("gcovr");
  const reports: [file: string | undefined, format: (suites: SuiteResult[]) => string][] = [
    [flags.junit, junitReport],
    [flags.json, jsonReport],
    [flags.tap === true ? "-" : flags.tap, tapReport],
  ];
  // A report on standard output has it to itself.
  const console = new TestConsole(
    reports.some(([file]) => file === "-") ? process.stderr : process.stdout,
    flags.verbose ?? false,
    new WarningPrinter(flags),
  );
  const project = await findProject((warning) => console.warning(warning));
  const plan = await planTests(flags, await allDialects(), console, project);
  if (plan.platform.runner && (flags.valgrind || flags.coverage)) {
    const option = flags.valgrind ? "--valgrind" : "--coverage";
    const remedy = 'leave it out, or take "target" and "runner" out of the settings';
    console.warning({
      code: "no-effect",
      file: "objmock",
      message: `${option} works only on the host, and has no effect here`,
      remedy,
    });
    flags = { ...flags, valgrind: false, coverage: false };
  }
  if (flags.failureRules && plan.platform.runner)
    throw new UsageError(
      "--fail-each works only on the host",
      'take "target" and "runner" out of the settings',
    );
  for (const warning of idleOptions(flags)) console.warning(warning);
  snapshot?.add([...plan.settings, ...responseFilesRead, ...plan.suites.map(({ unit }) => unit)]);

  const session = new Session(plan, flags, console);
  // The counts of an earlier run must be cleared before any test starts.
  const chosen = await session.build(!flags.list && flags.gdb === undefined && !flags.coverage);
  console.clearProgress();
  snapshot?.add([...session.builder.files, ...responseFilesRead]);
  if (snapshot) snapshot.hasOtherChange = () => session.builder.findsOtherFiles();

  if (flags.list) {
    process.stdout.write(chosen.map(({ suite, test }) => `${fullName(suite, test)}\n`).join(""));
    return session.unbuilt.length > 0 ? EXIT.refused : EXIT.done;
  }
  if (flags.gdb !== undefined) return debugTest(chosen, flags.gdb, plan.platform);

  const built = [...new Set(chosen.map(({ suite }) => suite))];
  if (flags.coverage) clearCoverage(plan, built);
  const suites = await session.run(chosen);
  if (flags.failureRules)
    console.print(outcomeText(await session.failEachCall(chosen, suites, repeating(flags))));
  const totals = totalsOf(suites);
  console.summary(totals);
  if (flags.timings) console.print(timingsText(session.builder.timings, performance.now() - started));
  for (const [file, format] of reports)
    if (file !== undefined) writeReport(file, format([...suites, ...console.errorsAsSuites]));
  if (totals.tests + totals.unbuilt === 0) {
    throw new Refusal(
      "no test ran",
      "write one with test(name) { ... }, and check --filter and --shard against --list",
    );
  }
  const coverage = flags.coverage && totals.tests > 0 ? await reportCoverage(plan, built) : undefined;
  if (coverage) console.print(coverage.summary);
  if (flags.html !== undefined)
    writeReport(
      path.join(flags.html, "index.html"),
      htmlReport([...suites, ...console.errorsAsSuites], coverage?.files),
    );
  return isSuccess(totals) ? EXIT.done : EXIT.refused;
}

/** --list and --gdb run no test to its verdict. */
function idleOptions(flags: TestFlags): Warning[] {
  const mode = flags.list ? "--list" : flags.gdb !== undefined ? "--gdb" : undefined;
  const forVerdicts = [
    "junit",
    "json",
    "html",
    "tap",
    "verbose",
    "printCalls",
    "valgrind",
    "coverage",
    "timeout",
    "timings",
  ] as const;
  const idle = mode ? [...forVerdicts, ...(flags.list ? (["gdb"] as const) : [])] : [];
  return idle
    .filter((option) => flags[option] !== undefined && flags[option] !== false)
    .map((option) => ({
      code: "no-effect",
      file: "objmock",
      message: `--${option.replace("printCalls", "print-calls")} has no effect with ${mode}`,
      remedy: "leave one of them out",
    }));
}

function writeReport(file: string, text: string): void {
  if (file === "-") return void process.stdout.write(text);
  makeFolder(path.dirname(file));
  writeAtomically(file, text);
}
