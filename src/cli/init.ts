import type { Command } from "commander";
import { copyTemplate } from "../support/files/template.js";
import { examples } from "../support/terminal/command-line.js";

export function defineInit(command: Command): Command {
  return command
    .description("Write a small project whose tests pass.")
    .argument("[DIR]", "where", ".")
    .addHelpText("after", examples("objmock init demo && cd demo && objmock test"))
    .action((folder: string) => {
      const files = copyTemplate("runtime/init", folder);
      process.stdout.write(`Wrote ${files.join(" and ")}. Run \`objmock test\` in ${folder}.\n`);
    });
}
