import type { Command } from "commander";
import type { CutestOptions } from "../suite/build/cutest.js";
import { examples, splitAtDashes } from "./command-line.js";
import { say } from "./messages.js";

export function defineCutest(command: Command): Command {
  return command
    .description("Build the runner of one CUTest suite. cutest.mk calls this.")
    .argument("<TEST...>", "the suite's source, then -- and the flags, extra sources and libraries")
    .requiredOption("--unit <C>", "the source that it tests")
    .requiredOption("--output <FILE>", "the runner")
    .option("--build-dir <DIR>", "where the other files go", ".objmock")
    .option("--cc <CC>", "the compiler", "cc")
    .option("--strict-asserts", "compare with != in assert_eq")
    .addHelpText("after", examples("objmock cutest pump_test.c --unit pump.c --output pump_test"))
    .action(async (words: string[], options: Omit<CutestOptions, "flags">) => {
      const [[test = ""], flags] = splitAtDashes(words);
      const { buildCutestSuite } = await import("../suite/build/cutest.js");
      await buildCutestSuite(
        test,
        { ...options, flags },
        {
          compilerSaid: (text) => void process.stderr.write(`${text}\n`),
          warning: ({ file, message, remedy }) => say(file, "warning", message, remedy),
        },
      );
    });
}
