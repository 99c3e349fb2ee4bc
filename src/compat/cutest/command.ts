import type { Command } from "commander";
import { examples, splitAtDashes } from "../../support/terminal/command-line.js";
import type { WarningChoices } from "../../warnings/levels.js";
import { addWarningOptions } from "../../warnings/options.js";
import { WarningPrinter } from "../../warnings/printer.js";
import type { CutestOptions } from "./build.js";

export function defineCutest(command: Command): Command {
  return addWarningOptions(command)
    .description("Build the runner of one CUTest suite. cutest.mk calls this.")
    .argument("<TEST...>", "the suite's source, then -- and the flags, extra sources and libraries")
    .requiredOption("--unit <C>", "the source that it tests")
    .requiredOption("--output <FILE>", "the runner")
    .option("--build-dir <DIR>", "where the other files go", ".objmock")
    .option("--cc <CC>", "the compiler", "cc")
    .option("--strict-asserts", "compare with != in assert_eq")
    .addHelpText("after", examples("objmock cutest pump_test.c --unit pump.c --output pump_test"))
    .action(async (words: string[], options: Omit<CutestOptions, "flags"> & WarningChoices) => {
      const printer = new WarningPrinter(options);
      const [[test = ""], flags] = splitAtDashes(words);
      const { buildCutestSuite } = await import("./build.js");
      await buildCutestSuite(
        test,
        { ...options, flags },
        {
          compilerSaid: (text) => void process.stderr.write(`${text}\n`),
          warning: (warning) => printer.print(warning),
        },
      );
    });
}
