// `objmock ceedling`: Ceedling's tasks, on the core of `objmock test`.
import fs from "node:fs";
import path from "node:path";
import type { Dialects } from "../../../suite/plan/dialects.js";
import { type PlanListener, planTests } from "../../../suite/plan/plan.js";
import { clearCoverage, reportCoverage } from "../../../suite/report/coverage.js";
import { isSuccess, totalsOf } from "../../../suite/report/reports.js";
import { type Listener, Session } from "../../../suite/session.js";
import { unique } from "../../../support/collections.js";
import { Refusal, UsageError } from "../../../support/errors.js";
import { EXIT, fail, reportError } from "../../../support/terminal/messages.js";
import { requireTool } from "../../../toolchain/tools.js";
import type { WarningChoices } from "../../../warnings/levels.js";
import { WarningPrinter } from "../../../warnings/printer.js";
import { type CeedlingProject, readProject } from "./project.js";
import { summaryOf, writeReports } from "./reports.js";

export interface CeedlingFlags extends WarningChoices {
  project: string;
  mixin?: string[];
  testCase?: string;
  excludeTestCase?: string;
  gracefulFail?: boolean;
}

/** The tasks that follow each other with one word before the colon are one run. */
interface Run {
  context: "test" | "gcov";
  tests: string[];
  onlyBuilds: boolean;
}

export async function runTasks(words: string[], flags: CeedlingFlags, dialects: Dialects): Promise<void> {
  const listener = listenerFor(new WarningPrinter(flags));
  const options = words.flatMap((word) => /^options:(.+)/.exec(word)?.[1] ?? []);
  const project = readProject(
    { file: flags.project, mixins: [...options, ...(flags.mixin ?? [])] },
    listener.warning,
  );
  const given = words.filter((word) => !/^(options:|build$|verbosity\[\d\]$)/.test(word));
  const defaults = project.root.at("project", "default_tasks").texts();
  const tasks = given.length > 0 ? given : defaults.length > 0 ? defaults : ["test:all"];

  const steps: (Run | string)[] = [];
  for (const task of tasks) {
    const [step, last] = [stepFor(task, project), steps.at(-1)];
    if (typeof step === "object" && typeof last === "object" && step.context === last.context)
      last.tests.push(...step.tests);
    else steps.push(step);
  }
  for (const step of steps) {
    if (typeof step === "object") fail(await runTests(step, project, flags, dialects, listener));
    else if (step !== "nothing") remove(project, step === "clobber");
  }
}

function stepFor(task: string, project: CeedlingProject): Run | string {
  if (task === "clean" || task === "clobber") return task;
  // gcov:all has written the report already.
  if (task === "utils:gcov" || task === "report:gcov") return "nothing";
  const [, context, name = "all", argument = ""] = /^(test|gcov)(?::([^[]+)(?:\[(.*)\])?)?$/.exec(task) ?? [];
  if (context !== "test" && context !== "gcov")
    throw new UsageError(
      `objmock has no task ${task}`,
      "it has test:all, test:NAME, gcov:all, clean and clobber",
    );
  const stem = name.replace(/\.[ch]$/, "");
  const isChosen = (test: string): boolean => {
    if (name === "pattern") return asPattern(argument).test(test);
    if (name === "path") return path.dirname(test).includes(argument);
    return (
      name === "all" ||
      name === "build_only" ||
      [stem, project.testPrefix + stem].includes(path.parse(test).name) ||
      test === name
    );
  };
  const tests = project.tests.filter(isChosen);
  if (tests.length === 0)
    throw new Refusal(
      `${task} matches no test file`,
      "check the name, :paths: :test: and :test_file_prefix:",
      project.settingsFiles[0],
    );
  return { context, tests, onlyBuilds: name === "build_only" };
}

function asPattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch {
    throw new UsageError(`${text} is not a regular expression`, "write one such as test:pattern[uart]");
  }
}

async function runTests(
  { context, tests, onlyBuilds }: Run,
  project: CeedlingProject,
  flags: CeedlingFlags,
  dialects: Dialects,
  listener: Listener & PlanListener,
): Promise<number> {
  const coverage = context === "gcov";
  if (coverage) requireTool("gcovr");
  const plan = await planTests({ paths: unique(tests), flags: [] }, dialects, listener, project);
  const session = new Session(plan, { coverage }, listener);
  const isIn = (name: string, part: string): boolean => name.includes(part);
  const chosen = (await session.build()).filter(
    ({ test }) =>
      isIn(test.name, flags.testCase ?? "") &&
      !(flags.excludeTestCase && isIn(test.name, flags.excludeTestCase)),
  );
  if (onlyBuilds) return session.unbuilt.length > 0 ? EXIT.refused : EXIT.done;

  const built = unique(chosen.map(({ suite }) => suite));
  if (coverage) clearCoverage(plan, built);
  const suites = await session.run(chosen);
  const totals = totalsOf(suites);
  const artifacts = path.join(project.buildRoot, "artifacts", context);
  process.stdout.write(summaryOf(suites));
  writeReports(project, suites, artifacts);
  if (coverage && totals.tests > 0) {
    const page = path.join(artifacts, "gcovr", "GcovCoverageResults.html");
    process.stdout.write(`\n${(await reportCoverage(plan, built, page)).summary}\n`);
  }
  if (totals.unbuilt > 0)
    throw new Refusal(`${totals.unbuilt} of the test files did not build`, "mend the errors above");
  if (totals.tests === 0)
    throw new Refusal("no test ran", "check --test-case, and the names of the test functions");
  const { root } = project;
  const forgives =
    flags.gracefulFail ??
    (root.at("graceful_fail").flag(false) || root.at("test_build", "graceful_fail").flag(false));
  return isSuccess(totals) || forgives ? EXIT.done : EXIT.refused;
}

/** Only what objmock writes goes, whatever else the build folder holds. */
function remove({ buildDir, buildRoot }: CeedlingProject, withReports: boolean): void {
  const reports = withReports
    ? ["test", "gcov"].map((context) => path.join(buildRoot, "artifacts", context))
    : [];
  for (const folder of [buildDir, ...reports]) fs.rmSync(folder, { recursive: true, force: true });
}

function listenerFor(printer: WarningPrinter): Listener & PlanListener {
  const seen = new Set<string>();
  return {
    compilerSaid: (text) => void process.stderr.write(`${text}\n`),
    chooseWarnings: (choices) => void printer.orElse(choices),
    warning(warning) {
      if (!seen.has(JSON.stringify(warning))) printer.print(warning);
      seen.add(JSON.stringify(warning));
    },
    refusal: (refusal) => void reportError(refusal),
    progress: () => undefined,
    finished: () => undefined,
  };
}
