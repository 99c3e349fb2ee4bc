import type { Command } from "commander";
import { examples } from "../support/terminal/command-line.js";
import { keepCallsFlags } from "../toolchain/keep-calls.js";

export function defineCflags(command: Command): Command {
  return command
    .description("Print the flags with which the compiler keeps every call in the source, at any -O level.")
    .option("--cc <CC>", "the compiler (default: $CC, or cc)")
    .addHelpText("after", examples("gcc -O2 $(objmock cflags --cc gcc) -c pump.c"))
    .action(async ({ cc }: { cc?: string }) => {
      process.stdout.write(`${(await keepCallsFlags(cc)).join(" ")}\n`);
    });
}
