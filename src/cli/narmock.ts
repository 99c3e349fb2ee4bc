// `objmock narmock`: the flags that Narmock's builds use.
import type { Command } from "commander";
import { UsageError } from "../errors.js";
import { examples, readInput } from "./command-line.js";

/** An option whose value was left out is `true`. */
interface NarmockFlags {
  g?: string | true;
  f?: true;
  d: string;
  k?: string | true;
}

export function defineNarmock(command: Command): Command {
  return command
    .description("Stand in for the `narmock` command.")
    .option("-g [FILE]", "write __mocks__.h and __mocks__.c for preprocessed code, by default standard input")
    .option("-f", "print the linker flags")
    .option("-d <DIR>", "the folder of the mocks", ".")
    .option("-k [REGEX]", "these functions, or all, keep their parameters' names in last_call")
    .option("-s <SIZE>", "accepted, and ignored")
    .addHelpText("after", examples("gcc -E *.c | objmock narmock -g", "gcc $(objmock narmock -f) *.c"))
    .action(narmock);
}

async function narmock({ g: source, f: printsFlags, d: folder, k: kept }: NarmockFlags): Promise<void> {
  if (Boolean(source) === Boolean(printsFlags))
    throw new UsageError("it takes either -g or -f", "see `objmock narmock --help`");
  const { narmockLinkerFlags, writeNarmockMocks } = await import("../mock/narmock-mocks.js");
  if (!source) {
    process.stdout.write(`${narmockLinkerFlags(folder)}\n`);
    return;
  }
  const pattern = kept === true ? ".*" : kept;
  const keptNames = pattern === undefined ? undefined : wholeName(pattern);
  const input = await readInput(source === true ? "-" : source);
  await writeNarmockMocks(input, folder, keptNames);
}

function wholeName(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${pattern})$`);
  } catch {
    throw new UsageError(`-k ${pattern} is not a regular expression`, "write one such as 'uart_.*'");
  }
}
