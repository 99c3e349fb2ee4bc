// One run of `objmock test`: builds the suites, then runs the chosen tests.
import { groupBy } from "../support/collections.js";
import { Refusal } from "../support/errors.js";
import { requireTool } from "../toolchain/tools.js";
import type { Warning } from "../warnings/codes.js";
import { idleOption } from "../warnings/no-effect.js";
import { nativeRecipe } from "./build/recipe.js";
import type { SuiteResult, TestResult } from "./model/results.js";
import type { BuiltSuite, Chosen, PlannedSuite } from "./model/suite.js";
import { idleChoices, matches } from "./plan/choices.js";
import { writeEditorDatabase } from "./plan/editor.js";
import type { Plan } from "./plan/plan.js";
import { Schedule } from "./run/schedule.js";
import { Builder } from "./steps/builder.js";
import { Jobs } from "./steps/jobs.js";
import { withBuildLock } from "./steps/lock.js";
import type { FailEachJob, FailEachOutcome } from "./failing/fail-each.js";
import type { FailureRule } from "./model/failures.js";

export interface SessionOptions {
  jobs?: number;
  /** A test runs if its full name has any of these in it. `^` and `$` anchor them. */
  filter?: string[];
  shard?: { index: number; count: number };
  valgrind?: boolean;
  coverage?: boolean;
  printCalls?: boolean;
  gdb?: string;
  failureRules?: FailureRule[] | undefined;
}

export interface Listener {
  compilerSaid(text: string): void;
  warning(warning: Warning): void;
  refusal(refusal: Refusal): void;
  progress(activity: "Building" | "Running" | "Failing calls", done: number, total: number): void;
  /** Tests come in their order, however many run at once. */
  finished(suite: BuiltSuite, result: TestResult): void;
}

export class Session {
  readonly builder: Builder;
  readonly unbuilt: SuiteResult[] = [];
  private readonly schedule: Schedule;

  constructor(
    readonly plan: Plan,
    private readonly options: SessionOptions,
    private readonly listener: Listener,
  ) {
    const { runner, board, compiler } = plan.platform;
    const { valgrind = false, printCalls = false } = options;
    const jobs = new Jobs(options.jobs);
    this.builder = new Builder(compiler, plan.folder, jobs, (text) => listener.compilerSaid(text));
    // The user's runner may drive one real board, which takes one test at a time.
    const forTests = runner === board?.emulator ? jobs : new Jobs(options.jobs ?? 1);
    this.schedule = new Schedule(
      forTests,
      { ...plan, valgrind, printCalls },
      plan.suites.length,
      this.builder.timings,
    );
  }

  /** A suite that does not build is reported, and the others carry on. With `isEager`, its tests start at once. */
  async build(isEager = false): Promise<Chosen[]> {
    const { plan, listener, options } = this;
    let done = 0;
    listener.progress("Building", done, plan.suites.length);
    const counted = async (suite: PlannedSuite): Promise<BuiltSuite[]> => {
      const built = await this.buildOne(suite);
      // A shard depends on all suites, and a runner is checked first.
      for (const one of isEager && !options.shard && !plan.platform.runner ? built : [])
        this.schedule.start(
          one,
          one.cases.filter((test) => this.isWanted({ suite: one, test })),
        );
      listener.progress("Building", ++done, plan.suites.length);
      return built;
    };
    const built = (await withBuildLock(plan.folder, () => Promise.all(plan.suites.map(counted)))).flat();
    writeEditorDatabase(plan.folder, plan.editorFolders);
    const all = built.flatMap((suite) => suite.cases.map((test) => ({ suite, test })));
    const { filter, shard = { index: 1, count: 1 } } = options;
    if (this.unbuilt.length === 0)
      idleChoices(plan, built, all, filter).forEach((warning) => listener.warning(warning));
    const matching = all.filter((chosen) => this.isWanted(chosen));
    return matching.filter((_, position) => position % shard.count === shard.index - 1);
  }

  private isWanted(chosen: Chosen): boolean {
    return this.options.filter?.some((text) => matches(chosen, text)) ?? true;
  }

  private async buildOne(suite: PlannedSuite): Promise<BuiltSuite[]> {
    const { plan, builder, listener, options } = this;
    const warn = (warning: Warning): void => listener.warning(warning);
    try {
      const recipe = await nativeRecipe(
        builder,
        suite,
        {
          ...plan,
          coverage: options.coverage ?? false,
          printCalls: options.printCalls ?? false,
          isDebugged: options.gdb !== undefined,
        },
        warn,
      );
      return [
        await suite.dialect.build({
          builder,
          suite,
          recipe: { ...recipe, failureRules: options.failureRules },
          platform: plan.platform,
          warn,
        }),
      ];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      error.file ??= suite.test;
      listener.refusal(error);
      this.unbuilt.push({
        name: suite.name,
        file: suite.test,
        tests: [],
        error: `${error.file}: ${error.message}`,
      });
      return [];
    }
  }

  async run(chosen: Chosen[]): Promise<SuiteResult[]> {
    const { plan, listener } = this;
    const { runner } = plan.platform;
    if (runner) requireTool(runner[0]!);
    const bySuite = groupBy(chosen, ({ suite }) => suite);
    const untraced = this.options.printCalls
      ? [...bySuite.keys()].find(({ isUntraced }) => isUntraced)
      : undefined;
    if (untraced)
      listener.warning(
        idleOption("--print-calls", `the mocks of ${untraced.test} do not report their calls`),
      );
    for (const [suite, own] of bySuite)
      this.schedule.start(
        suite,
        own.map(({ test }) => test),
      );

    const suites = new Map<BuiltSuite, SuiteResult>();
    for (const [index, { suite, test }] of chosen.entries()) {
      listener.progress("Running", index, chosen.length);
      const result = await this.schedule.resultOf(test);
      if (!suites.has(suite)) suites.set(suite, { name: suite.name, file: suite.test, tests: [] });
      suites.get(suite)!.tests.push(result);
      listener.finished(suite, result);
    }
    return [...this.unbuilt.sort((a, b) => (a.file < b.file ? -1 : 1)), ...suites.values()];
  }

  /** Adds what it finds to `suites`, as further tests that failed. */
  async failEachCall(
    chosen: Chosen[],
    suites: SuiteResult[],
    choices: Pick<FailEachJob, "only" | "commandFor">,
  ): Promise<FailEachOutcome> {
    const { plan, listener } = this;
    const resultsOf = (suite: BuiltSuite): TestResult[] =>
      suites.find(({ file }) => file === suite.test)!.tests;
    const passed = chosen.filter(({ suite, test }) =>
      resultsOf(suite).some(({ name, status }) => name === test.name && status === "passed"),
    );
    const { failEach } = await import("./failing/fail-each.js");
    const job: FailEachJob = {
      ...choices,
      rules: this.options.failureRules!,
      options: { ...plan, valgrind: false, printCalls: false },
      jobs: new Jobs(this.options.jobs),
      progress: (done, total) => listener.progress("Failing calls", done, total),
      warn: (warning) => listener.warning(warning),
    };
    const outcome = await this.builder.timings.measure("Making each call fail", () => failEach(passed, job));
    for (const [suite, found] of outcome.results) {
      resultsOf(suite).push(...found);
      for (const result of found) listener.finished(suite, result);
    }
    return outcome;
  }
}
