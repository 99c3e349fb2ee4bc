import type { Command } from "commander";
import { collect, examples, splitAtDashes } from "../support/terminal/command-line.js";
import { printJson } from "../support/terminal/messages.js";
import type { WarningChoices } from "../warnings/levels.js";
import { addWarningOptions } from "../warnings/options.js";
import { WarningPrinter } from "../warnings/printer.js";

interface Flags extends WarningChoices {
  json?: boolean;
  all?: boolean;
  source?: string[];
  cc?: string;
  compileCommands?: string;
}

export function definePrototypes(command: Command): Command {
  return addWarningOptions(command)
    .description(
      "Print the functions, variables and types in headers, sources, or the debug information of objects.",
    )
    .usage("FILE... [options] [-- CFLAGS]")
    .argument("<FILE...>", "headers, sources, objects or archives")
    .option("--json", "print JSON")
    .option("--all", "also print what the files include")
    .option("--source <C>", "read the headers as this source includes them", collect)
    .option("--cc <CC>", "the compiler that preprocesses them (default: $CC, or cc)")
    .option("--compile-commands <FILE>", "take the compiler and flags from a compile_commands.json")
    .addHelpText("after", examples("objmock prototypes board.h -- -I include"))
    .action(async (words: string[], { json, source, ...flags }: Flags) => {
      const printer = new WarningPrinter(flags);
      const [files, cflags] = splitAtDashes(words);
      const { listDeclarations } = await import("../mock/list-declarations.js");
      const { warnings, ...found } = await listDeclarations(files, { ...flags, cflags, sources: source });
      printer.printAll(warnings);
      if (json) return printJson(found);
      const groups = [found.types, found.variables, found.functions].filter(({ length }) => length > 0);
      process.stdout.write(
        groups.map((group) => group.map(({ declaration }) => `${declaration};\n`).join("")).join("\n"),
      );
    });
}
