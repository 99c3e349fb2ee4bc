import type { Command } from "commander";
import { allDialects, EXPECTATION_STYLE } from "../compat/index.js";
import { UsageError } from "../support/errors.js";
import { quoteWord } from "../support/shell-words.js";
import { examples, splitAtDashes } from "../support/terminal/command-line.js";
import type { WarningChoices } from "../warnings/levels.js";
import { addWarningOptions } from "../warnings/options.js";
import { WarningPrinter } from "../warnings/printer.js";
import { counted } from "../support/terminal/messages.js";

export function defineRecord(command: Command): Command {
  return addWarningOptions(command)
    .description("Compile a unit to an object that also writes a trace of the calls into it and out of it.")
    .usage("SOURCE [options] [-- CFLAGS]")
    .argument("[SOURCE...]", "the unit")
    .option("-o, --output <FILE>", "the object (default: the source's name, with .o)")
    .option("--cc <CC>", "the compiler (default: $CC, or cc)")
    .addHelpText("after", examples("objmock record meter.c -o meter.o -- -I include"))
    .action(async (words: string[], flags: WarningChoices & { output?: string; cc?: string }) => {
      const [files, cflags] = splitAtDashes(words);
      const { recordUnit } = await import("../legacy/record/record.js");
      new WarningPrinter(flags).printAll(
        await recordUnit({ ...flags, source: onlyOne(files, "source"), cflags }),
      );
    });
}

export function defineReplay(command: Command): Command {
  return addWarningOptions(command)
    .description("Turn a trace into a test file.")
    .usage("TRACE [options] [-- CFLAGS]")
    .argument("[TRACE...]", "what a program with an object from `objmock record` wrote")
    .option("-o, --out <C>", "the test file (default: UNIT_test.c)")
    .option("--force", "overwrite that file")
    .option("--unit <C>", "the unit, if it has moved")
    .option("--cc <CC>", "the compiler (default: $CC, or cc)")
    .addHelpText("after", examples("objmock replay meter.trace --out meter_test.c"))
    .action(
      async (
        words: string[],
        flags: WarningChoices & { out?: string; force?: boolean; unit?: string; cc?: string },
      ) => {
        const [files, cflags] = splitAtDashes(words);
        const { TestConsole } = await import("./test/console.js");
        const { replayTrace } = await import("../legacy/replay/replay.js");
        const printer = new WarningPrinter(flags);
        const console = new TestConsole(process.stdout, false, printer);
        const progress = (activity: string, done: number, total: number): void =>
          console.progress(`Trying the tests: ${activity.toLowerCase()}`, done, total);
        const options = { ...flags, trace: onlyOne(files, "trace"), cflags, progress };
        const prefix = `${EXPECTATION_STYLE.prefix}_`;
        const report = await replayTrace(options, await allDialects(), prefix).finally(() =>
          console.clearProgress(),
        );
        printer.printAll(report.warnings);
        const { file, tests, calls } = report;
        const run = ["objmock", "test", file, ...report.words].map(quoteWord).join(" ");
        process.stdout.write(
          `Wrote ${file}: ${counted(tests, "test")}, with ${calls.replayed} of the ${calls.recorded} recorded calls. To run it: ${run}\n`,
        );
      },
    );
}

function onlyOne(files: string[], noun: string): string {
  if (files.length !== 1) throw new UsageError(`name one ${noun}`, "put the compiler's flags after `--`");
  return files[0]!;
}
