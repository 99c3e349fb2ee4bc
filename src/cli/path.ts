import { Argument, type Command } from "commander";
import { TOOLS } from "../compat/index.js";
import { packagePath } from "../support/package-files.js";
import { examples } from "../support/terminal/command-line.js";

const FILES: Record<string, string> = {
  "objmock.mk": "runtime/make/objmock.mk",
  "objmock.cmake": "runtime/cmake/objmock.cmake",
  "cortex-m.cmake": "runtime/cmake/cortex-m.cmake",
  ...Object.fromEntries(TOOLS.flatMap(({ files = {} }) => Object.entries(files))),
};

export function definePath(command: Command): Command {
  return command
    .description("Print the path of a file for your build to include.")
    .addArgument(new Argument("<FILE>", "which one").choices(Object.keys(FILES)))
    .addHelpText("after", examples("include $(shell objmock path objmock.mk)"))
    .action((name: string) => void process.stdout.write(`${packagePath(FILES[name]!)}\n`));
}
