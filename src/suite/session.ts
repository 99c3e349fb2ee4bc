// One run of `objmock test`: builds the suites, then runs the chosen tests.
import { groupBy, inGroupsOf } from "../support/collections.js";
import { Refusal } from "../support/errors.js";
import { requireTool } from "../toolchain/tools.js";
import type { Warning } from "../warnings/codes.js";
import { idleOption } from "../warnings/no-effect.js";
import { nativeRecipe } from "./build/recipe.js";
import type { SuiteResult, TestResult } from "./model/results.js";
import type { BuiltSuite, Chosen, PlannedSuite, TestCase } from "./model/suite.js";
import { idleChoices, matches } from "./plan/choices.js";
import { writeEditorDatabase } from "./plan/editor.js";
import type { Plan } from "./plan/plan.js";
import { groupSize, runInForks } from "./run/forks.js";
import { runInSharedProcess } from "./run/shared-process.js";
import { Builder } from "./steps/builder.js";
import { Jobs } from "./steps/jobs.js";
import { withBuildLock } from "./steps/lock.js";

export interface SessionOptions {
  jobs?: number;
  /** A test runs if its full name has any of these in it. `^` and `$` anchor them. */
  filter?: string[];
  shard?: { index: number; count: number };
  valgrind?: boolean;
  coverage?: boolean;
  printCalls?: boolean;
}

export interface Listener {
  compilerSaid(text: string): void;
  warning(warning: Warning): void;
  refusal(refusal: Refusal): void;
  progress(activity: "Building" | "Running", done: number, total: number): void;
  /** Tests come in their order, however many run at once. */
  finished(suite: BuiltSuite, result: TestResult): void;
}

export class Session {
  readonly builder: Builder;
  readonly unbuilt: SuiteResult[] = [];

  constructor(
    readonly plan: Plan,
    private readonly options: SessionOptions,
    private readonly listener: Listener,
  ) {
    this.builder = new Builder(plan.platform.compiler, plan.folder, new Jobs(options.jobs), (text) =>
      listener.compilerSaid(text),
    );
  }

  /** A suite that does not build is reported, and the others carry on. */
  async build(): Promise<Chosen[]> {
    const { plan, listener, options } = this;
    let done = 0;
    listener.progress("Building", done, plan.suites.length);
    const counted = async (suite: PlannedSuite): Promise<BuiltSuite[]> => {
      const built = await this.buildOne(suite);
      listener.progress("Building", ++done, plan.suites.length);
      return built;
    };
    const built = (await withBuildLock(plan.folder, () => Promise.all(plan.suites.map(counted)))).flat();
    writeEditorDatabase(plan.folder, plan.editorFolders);
    const all = built.flatMap((suite) => suite.cases.map((test) => ({ suite, test })));
    const { filter, shard = { index: 1, count: 1 } } = options;
    if (this.unbuilt.length === 0)
      idleChoices(plan, built, all, filter).forEach((warning) => listener.warning(warning));
    const matching = all.filter((chosen) => filter?.some((text) => matches(chosen, text)) ?? true);
    return matching.filter((_, position) => position % shard.count === shard.index - 1);
  }

  private async buildOne(suite: PlannedSuite): Promise<BuiltSuite[]> {
    const { plan, builder, listener, options } = this;
    const warn = (warning: Warning): void => listener.warning(warning);
    try {
      const recipe = await nativeRecipe(
        builder,
        suite,
        { ...plan, coverage: options.coverage ?? false, printCalls: options.printCalls ?? false },
        warn,
      );
      return [await suite.dialect.build({ builder, suite, recipe, platform: plan.platform, warn })];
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
    const { valgrind = false, printCalls = false } = this.options;
    const { runner, board } = plan.platform;
    if (runner) requireTool(runner[0]!);
    // The user's runner may drive one real board, which takes one test at a time.
    const jobs = new Jobs(this.options.jobs ?? (runner === board?.emulator ? undefined : 1));
    const options = { ...plan, valgrind, printCalls };
    const bySuite = groupBy(chosen, ({ suite }) => suite);
    const untraced = printCalls ? [...bySuite.keys()].find(({ isUntraced }) => isUntraced) : undefined;
    if (untraced)
      listener.warning(
        idleOption("--print-calls", `the mocks of ${untraced.test} do not report their calls`),
      );
    const size = groupSize(chosen.length, this.options.jobs, options);
    const results = new Map<TestCase, Promise<TestResult>>();
    for (const [suite, own] of bySuite) {
      const tests = own.map(({ test }) => test);
      const groups = suite.sharesProcess ? [tests] : inGroupsOf(suite.canFork ? size : 1, tests);
      for (const group of groups) {
        const done = jobs.run(() =>
          (suite.sharesProcess ? runInSharedProcess : runInForks)(suite, group, options),
        );
        for (const test of group)
          results.set(
            test,
            done.then((all) => all.get(test)!),
          );
      }
    }
    const started = chosen.map(({ test }) => results.get(test)!);
    // The loop below reports the first error. The others must not count as unhandled meanwhile.
    void Promise.allSettled(started);

    const suites = new Map<BuiltSuite, SuiteResult>();
    for (const [index, { suite }] of chosen.entries()) {
      listener.progress("Running", index, chosen.length);
      const result = await started[index]!;
      if (!suites.has(suite)) suites.set(suite, { name: suite.name, file: suite.test, tests: [] });
      suites.get(suite)!.tests.push(result);
      listener.finished(suite, result);
    }
    return [...this.unbuilt.sort((a, b) => (a.file < b.file ? -1 : 1)), ...suites.values()];
  }
}
