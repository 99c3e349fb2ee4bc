import { type Command, Option } from "commander";
import { ARCHITECTURES } from "../../arch/index.js";
import { collect, collectCommaSeparated, examples } from "../support/terminal/command-line.js";
import { addWarningOptions } from "../warnings/options.js";
import { wrapAsLinkerDoes, wrapFiles, type WrapFlags } from "../wrap/wrap-files.js";

export function defineWrap(command: Command): Command {
  return addWrapOptions(command)
    .description("Rewrite compiled files so that their calls, static and internal ones too, reach __wrap_F.")
    .argument("<FILE...>", "objects (.o), archives (.a) or assembly (.s)")
    .option("-o, --output <FILE>", "write here, not in place")
    .addOption(archOption())
    .addHelpText(
      "after",
      examples("wrap-internal-symbols pump.o", "wrap-internal-symbols --symbol clamp,adc_read pump.o"),
    )
    .action(async (args: string[], flags: WrapFlags) => {
      // A file of linker flags may come before the objects.
      const [first, ...rest] = args as [string, ...string[]];
      if (!first.endsWith(".ldflags") || rest.length === 0) return void (await wrapFiles(args, flags));
      await wrapAsLinkerDoes(first, rest, flags);
    });
}

export function archOption(): Option {
  const names = ARCHITECTURES.flatMap(({ name, assembly }) => [name, ...assembly.otherNames]);
  return new Option("--arch <CPU>", "the CPU of assembly files, if it is not detected").choices(names);
}

export function addWrapOptions(command: Command): Command {
  command
    .option(
      "-s, --symbol <F[=AS]>",
      "only these functions, whose mocks the link then needs; a glob narrows the default",
      collectCommaSeparated,
    )
    .option("--symbols-from <LIST>", "the same from a file: one name a line, or -Wl,--wrap=F flags", collect)
    .option("-x, --exclude <GLOB>", "leave these functions alone", collectCommaSeparated)
    .option("--pointers", "make taken addresses lead to the mock too")
    .option("--expose <NAME,...>", "make static functions and variables linkable", collectCommaSeparated)
    .option("--rename <OLD=NEW>", "rename a symbol, such as main", collectCommaSeparated)
    .option("--strict", "fail, and write nothing, if a call cannot be intercepted safely")
    .option("--json", "print what was done");
  return addWarningOptions(command);
}
