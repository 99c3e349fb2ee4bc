import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { readBytes } from "../../support/files/files.js";
import { runInForeground } from "../../toolchain/compiler.js";
import { findTool, requireTool } from "../../toolchain/tools.js";
import { type Chosen, fullName, type Platform } from "../model/suite.js";
import { matches } from "../plan/choices.js";
import { choiceOf, programWithOrder } from "./run.js";
import { quoteWord } from "../../support/shell-words.js";

/** Starts gdb, stopped at the first line of the one test that `pattern` matches. Returns its exit status. */
export async function debugTest(
  all: Chosen[],
  pattern: string,
  { board, runner }: Platform,
): Promise<number> {
  const exact = all.filter((chosen) => matches(chosen, `^${pattern}$`));
  const found = exact.length > 0 ? exact : all.filter((chosen) => matches(chosen, pattern));
  if (found.length !== 1) {
    const names = found.map(({ suite, test }) => fullName(suite, test)).join(", ");
    throw new Refusal(
      `--gdb ${pattern} matches ${names || "no test"}`,
      "name exactly one of the tests that --list prints",
    );
  }
  const [{ suite, test }] = found as [Chosen];
  const before = suite.sharesProcess ? suite.cases.slice(0, suite.cases.indexOf(test)) : [];
  const order = `0 0 0 ${choiceOf(suite, [...before, test])}`;
  const stop = ["-q", "-ex", `tbreak ${firstLineOf({ suite, test })}`];
  // Ctrl-C is for gdb, which uses it to interrupt the test.
  process.on("SIGINT", () => undefined);
  if (!runner)
    return runInForeground([
      requireTool("gdb"),
      ...stop,
      "-ex",
      "run",
      "--args",
      path.resolve(suite.program),
      order,
    ]);
  if (runner !== board?.emulator)
    throw new Refusal(
      "--gdb cannot reach a program that --runner starts",
      "use it on the host, or with --target",
    );

  const gdb = findTool(board.compiler.replace(/gcc$/, "gdb")) ?? requireTool("gdb-multiarch");
  const program = programWithOrder(suite, test, order);
  const emulator = [...runner, program, "-S", "-gdb", "stdio"].map(quoteWord).join(" ");
  requireTool(runner[0]!);
  const status = await runInForeground([
    gdb,
    ...stop,
    "-ex",
    `target remote | exec ${emulator}`,
    "-ex",
    "continue",
    program,
  ]);
  fs.rmSync(program);
  return status;
}

/** With the hooks for registers, a function has code at its brace, where gdb would stop by itself. */
function firstLineOf({ suite, test }: Chosen): string {
  const lines = readBytes(suite.test)
    .toString("latin1")
    .split("\n")
    .slice(test.line - 1);
  const brace = lines.findIndex((line) => line.includes("{"));
  if (brace < 0 || !lines[0]!.includes(test.name.split("(")[0]!)) return `objmock_test_${test.name}`;
  const line = test.line + brace + (lines[brace]!.trimEnd().endsWith("{") ? 1 : 0);
  return `-source "${path.basename(suite.test)}" -line ${line}`;
}
