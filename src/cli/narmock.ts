// `objmock narmock`: the flags that Narmock's builds use.
import type { Command } from "commander";
import { UsageError } from "../errors.js";
import type { Warning } from "../mock/model.js";
import { examples, readInput } from "./command-line.js";
import { say } from "./messages.js";

/** An option whose value was left out is `true`. */
interface NarmockFlags {
  g?: string | true;
  f?: true;
  d: string;
  k?: string | true;
  s?: string;
}

export function defineNarmock(command: Command): Command {
  return command
    .description("Stand in for the `narmock` command.")
    .option("-g [FILE]", "write __mocks__.h and __mocks__.c for preprocessed code, by default standard input")
    .option("-f", "print the linker flags")
    .option("-d <DIR>", "the folder of the mocks", ".")
    .option("-k [REGEX]", "these functions, or all, keep their parameters' names in last_call")
    .option("-s <SIZE>", "has no effect: 64 words of variable arguments are always passed on")
    .addHelpText("after", examples("gcc -E *.c | objmock narmock -g", "gcc $(objmock narmock -f) *.c"))
    .action(narmock);
}

async function narmock({
  g: source,
  f: printsFlags,
  d: folder,
  k: kept,
  s: size,
}: NarmockFlags): Promise<void> {
  if (Boolean(source) === Boolean(printsFlags))
    throw new UsageError("it takes either -g or -f", "see `objmock narmock --help`");
  const { narmockLinkerFlags, writeNarmockMocks } = await import("../mock/narmock-mocks.js");
  const { idleOption } = await import("../mock/idle-options.js");
  const warn = ({ file, message, remedy }: Warning): void => say(file, "warning", message, remedy);
  if (size !== undefined) warn(idleOption("-s", "64 words of variable arguments are always passed on"));
  if (!source) {
    if (kept !== undefined) warn(idleOption("-k", "-f writes no mocks", "pass it with -g"));
    process.stdout.write(`${narmockLinkerFlags(folder)}\n`);
    return;
  }
  const pattern = kept === true ? ".*" : kept;
  const keptNames = pattern === undefined ? undefined : wholeName(pattern);
  const input = await readInput(source === true ? "-" : source);
  const { mocks, warnings } = await writeNarmockMocks(input, folder, keptNames);
  warnings.forEach(warn);
  if (keptNames && !mocks.some(({ declaration }) => keptNames.test(declaration.name)))
    warn(
      idleOption(
        `-k ${pattern}`,
        "it matches the whole name of no mocked function",
        "write one such as 'uart_.*'",
      ),
    );
}

function wholeName(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${pattern})$`);
  } catch {
    throw new UsageError(`-k ${pattern} is not a regular expression`, "write one such as 'uart_.*'");
  }
}
