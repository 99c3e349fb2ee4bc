// The options --fail-each and --fail-only.
import fs from "node:fs";
import { splitAtCommas } from "../../cpp/signature.js";
import type { FailEachJob, FailEachOutcome } from "../../suite/failing/fail-each.js";
import { LIBC, parseFailureRules } from "../../suite/model/failures.js";
import { UsageError } from "../../support/errors.js";
import { quoteWord } from "../../support/shell-words.js";
import type { TestFlags } from "./run.js";
import { counted } from "../../support/terminal/messages.js";
import { beforeDashes } from "../../support/terminal/command-line.js";

const ONE_RUN = /^(.+::.+):([1-9]\d*)$/;
/** A repeated run needs none of these, each with its value. */
const NOT_REPEATED = /^--(fail-only|filter|shard|junit|json|html)(=|$)/;

export function withFailures(flags: TestFlags): TestFlags {
  const { failEach, failOnly } = flags;
  if (failEach === undefined && failOnly === undefined) return flags;
  // As in `objmock test --fail-each pump_test.c`.
  const isPath = typeof failEach === "string" && failEach !== LIBC && fs.existsSync(failEach);
  const [, test] = ONE_RUN.exec(failOnly ?? "") ?? [];
  if (failOnly !== undefined && !test)
    throw new UsageError(
      `--fail-only cannot read '${failOnly}'`,
      "copy it from a report of --fail-each, as in pump::starts:3",
    );
  return {
    ...flags,
    paths: isPath ? [...flags.paths, failEach] : flags.paths,
    failureRules: parseFailureRules(
      typeof failEach === "string" && !isPath ? splitAtCommas(failEach) : [LIBC],
    ),
    ...(test && { filter: [`^${test}$`] }),
  };
}

export function repeating({ failOnly }: TestFlags): Pick<FailEachJob, "only" | "commandFor"> {
  const words = process.argv.slice(2);
  const dashes = beforeDashes(words).length;
  const isValueOfDropped = (index: number): boolean =>
    NOT_REPEATED.test(words[index - 1] ?? "") && !words[index - 1]!.includes("=");
  const kept = words
    .slice(0, dashes)
    .filter((word, index) => !NOT_REPEATED.test(word) && !isValueOfDropped(index) && word !== "--watch");
  return {
    only: failOnly === undefined ? undefined : Number(ONE_RUN.exec(failOnly)![2]),
    commandFor: (run) =>
      ["objmock", ...kept, "--fail-only", run, ...words.slice(dashes)].map(quoteWord).join(" "),
  };
}

export function outcomeText({ runs, cutShort }: FailEachOutcome): string {
  const count = `\n${counted(runs, "run")} with a failing call`;
  if (cutShort.length === 0) return count;
  return [
    `${count}. In ${cutShort.length} of them a mock or a check stopped the unit before it returned, so they show no leak.`,
    `The first is: ${cutShort[0]!.replace("\n", "\n  ")}`,
  ].join("\n");
}
