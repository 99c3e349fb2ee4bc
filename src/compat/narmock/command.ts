// `objmock narmock`: the flags that Narmock's builds use.
import type { Command } from "commander";
import { UsageError } from "../../support/errors.js";
import { examples, readInput } from "../../support/terminal/command-line.js";
import type { WarningChoices } from "../../warnings/levels.js";
import { idleOption } from "../../warnings/no-effect.js";
import { addWarningOptions } from "../../warnings/options.js";
import { WarningPrinter } from "../../warnings/printer.js";

/** An option whose value was left out is `true`. */
interface NarmockFlags extends WarningChoices {
  g?: string | true;
  f?: true;
  d: string;
  k?: string | true;
  s?: string;
}

export function defineNarmock(command: Command): Command {
  return addWarningOptions(command)
    .description("Stand in for the `narmock` command.")
    .option("-g [FILE]", "write __mocks__.h and __mocks__.c for preprocessed code, by default standard input")
    .option("-f", "print the linker flags")
    .option("-d <DIR>", "the folder of the mocks", ".")
    .option("-k [REGEX]", "these functions, or all, keep their parameters' names in last_call")
    .option("-s <SIZE>", "has no effect: 64 words of variable arguments are always passed on")
    .addHelpText("after", examples("gcc -E *.c | objmock narmock -g", "gcc $(objmock narmock -f) *.c"))
    .action(narmock);
}

async function narmock(flags: NarmockFlags): Promise<void> {
  const { g: source, f: printsFlags, d: folder, k: kept, s: size } = flags;
  if (Boolean(source) === Boolean(printsFlags))
    throw new UsageError("it takes either -g or -f", "see `objmock narmock --help`");
  const { narmockLinkerFlags, writeNarmockMocks } = await import("./mocks.js");
  const printer = new WarningPrinter(flags);
  if (size !== undefined)
    printer.print(idleOption("-s", "64 words of variable arguments are always passed on"));
  if (!source) {
    if (kept !== undefined) printer.print(idleOption("-k", "-f writes no mocks", "pass it with -g"));
    process.stdout.write(`${narmockLinkerFlags(folder)}\n`);
    return;
  }
  const pattern = kept === true ? ".*" : kept;
  const keptNames = pattern === undefined ? undefined : wholeName(pattern);
  const input = await readInput(source === true ? "-" : source);
  const { mocks, files, warnings } = await writeNarmockMocks(input, folder, keptNames);
  if (keptNames && !mocks.some(({ declaration }) => keptNames.test(declaration.name))) {
    const reason = "it matches the whole name of no mocked function";
    warnings.push(idleOption(`-k ${pattern}`, reason, "write one such as 'uart_.*'"));
  }
  printer.printAll(warnings, files);
}

function wholeName(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${pattern})$`);
  } catch {
    throw new UsageError(`-k ${pattern} is not a regular expression`, "write one such as 'uart_.*'");
  }
}
