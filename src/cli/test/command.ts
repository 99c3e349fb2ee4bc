import { type Command, InvalidArgumentError, Option } from "commander";
import { BOARDS } from "../../../arch/index.js";
import {
  collect,
  collectCommaSeparated,
  examples,
  splitAtDashes,
} from "../../support/terminal/command-line.js";
import { addWarningOptions } from "../../warnings/options.js";
import type { TestFlags } from "./run.js";
import { optimiseLater } from "../../support/optimiser.js";

export function defineTest(command: Command): Command {
  const onHostOnly = (option: Option): Option => option.conflicts(["target", "runner"]);
  return addWarningOptions(command)
    .description("Find foo_test.c and test_foo.c, pair each with foo.c, then build, mock and run them.")
    .usage("[PATH...] [options] [-- CFLAGS]")
    .argument("[PATH...]", "test files, or folders to search (default: the current one)")
    .option("--src <DIR>", "a folder with units and headers", collect)
    .option("--unit <C>", "the unit of a single test file")
    .option("--real <GLOB>", "functions that get no mock", collectCommaSeparated)
    .option("--config <FILE>", "settings (default: objmock.json)")
    .option("--compile-commands <FILE>", "take each unit's flags from a compile_commands.json")
    .option("--cc <CC>", "the compiler (default: $CC, or cc)")
    .addOption(
      new Option("--target <BOARD>", "cross-compile, and run on QEMU").choices(
        BOARDS.map(({ name }) => name),
      ),
    )
    .option("--runner <CMD>", "run each test with this command; {} stands for the program")
    .option("--build-dir <DIR>", "where to build (default: build/objmock)")
    .option("--filter <TEXT>", "run the tests whose suite::name has this in it", collect)
    .option("--shard <I/N>", "run every Nth test, starting with the Ith", parseShard)
    .option("--list", "print the tests' names, and run none")
    .option("-j, --jobs <N>", "how many to build or run at once (default: one for each core)", parseCount)
    .option("--timeout <SECONDS>", "for each test (default: 10)", parseSeconds)
    .option("--junit <FILE>", "write JUnit XML; - is standard output")
    .option("--json <FILE>", "write JSON")
    .option("--html <DIR>", "write DIR/index.html, with the coverage if there is any")
    .option("--tap [FILE]", "write TAP (default: to standard output)")
    .option("-v, --verbose", "also show the output of tests that pass")
    .option("--timings", "say where the time went")
    .option("--print-calls", "show every call to a mock")
    .addOption(new Option("--watch", "run again when a file changes").conflicts(["gdb", "list"]))
    .addOption(onHostOnly(new Option("--valgrind", "run each test under valgrind")))
    .addOption(onHostOnly(new Option("--coverage", "write gcovr's HTML report for the units")))
    .addOption(
      onHostOnly(
        new Option(
          "--fail-each [FUNCTIONS]",
          "run each passing test again for each call that can fail, as in 'libc,flash_*=-1'",
        ).conflicts(["gdb", "list", "valgrind"]),
      ),
    )
    .addOption(
      onHostOnly(
        new Option("--fail-only <SUITE::TEST:N>", "repeat one run of --fail-each").conflicts([
          "gdb",
          "list",
          "valgrind",
        ]),
      ),
    )
    .option("--gdb <PATTERN>", "start gdb at the first line of one test")
    .addHelpText(
      "after",
      examples("objmock test", "objmock test --target cortex-m4 --junit report.xml -- -I include -O2"),
    )
    .action(async (words: string[], flags: Omit<TestFlags, "paths" | "flags">) => {
      const [paths, compilerFlags] = splitAtDashes(words);
      optimiseLater();
      const { runTests } = await import("./run.js");
      await runTests({ ...flags, paths, flags: compilerFlags });
    });
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

function parseSeconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 1e6))
    throw new InvalidArgumentError("It must be a number of seconds above 0, and at most a million.");
  return Number(text);
}

function parseShard(text: string): { index: number; count: number } {
  const [, index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Write it as 2/4: the second of four.");
  return { index, count };
}
