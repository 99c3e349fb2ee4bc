// The commands that stand in for `ceedling`, `cmock.rb` and `generate_test_runner.rb`.
import type { Command } from "commander";
import type { Dialects } from "../../suite/plan/dialects.js";
import { collect, examples } from "../../support/terminal/command-line.js";
import { addWarningOptions } from "../../warnings/options.js";
import type { CeedlingFlags } from "./project/tasks.js";

export function projectFile(): string {
  return process.env.CEEDLING_PROJECT_FILE ?? process.env.CEEDLING_MAIN_PROJECT_FILE ?? "project.yml";
}

export function addCommands(objmock: Command, dialects: () => Promise<Dialects>): void {
  addWarningOptions(objmock.command("ceedling"))
    .description("Stand in for the `ceedling` command.")
    .argument(
      "[TASK...]",
      "test:all, test:NAME, test:pattern[REGEX], test:path[DIR], gcov:all, clean or clobber",
    )
    .option("-p, --project <FILE>", "the project's settings", projectFile())
    .option("-m, --mixin <NAME>", "merge these settings into them", collect)
    .option("--test-case <TEXT>", "report only the tests whose name has this in it")
    .option("--exclude-test-case <TEXT>", "leave those out")
    .option("--graceful-fail", "exit with 0 even if tests fail")
    .option("--ruby-replacement", "is always on, for the usual #{...} forms")
    .addHelpText("after", examples("objmock ceedling test:all", "objmock ceedling clobber gcov:all"))
    .action(async (tasks: string[], flags: CeedlingFlags) =>
      (await import("./project/tasks.js")).runTasks(tasks, flags, await dialects()),
    );

  objmock
    .command("cmock")
    .description("Stand in for `ruby cmock.rb`.")
    .argument("[HEADER...]", "the headers to mock, and settings as --key=value")
    .option("-o <CONFIG>", "a YAML file with a :cmock: key")
    .allowUnknownOption()
    .addHelpText("after", examples("objmock cmock -oproject.yml --mock_prefix=mock_ uart.h"))
    .action(async (words: string[], { o }: { o?: string }) =>
      (await import("./cmock/script.js")).runCmock(o, words),
    );

  objmock
    .command("unity-runner")
    .description("Stand in for `ruby generate_test_runner.rb`.")
    .usage("[CONFIG.yml] [--key=value] TEST.c [RUNNER.c]")
    .argument("[FILE...]")
    .allowUnknownOption()
    .addHelpText("after", examples("objmock unity-runner project.yml test_uart.c test_uart_runner.c"))
    .action(async (words: string[]) => (await import("./unity/script.js")).runUnityRunner(words));
}
