import fs from "node:fs";
import type { Command } from "commander";
import { UsageError } from "../support/errors.js";
import { examples } from "../support/terminal/command-line.js";
import { fail } from "../support/terminal/messages.js";
import { runInForeground } from "../toolchain/compiler.js";
import { parseInvocation } from "../toolchain/invocation.js";
import { keepCallsFlags } from "../toolchain/keep-calls.js";
import { compileKeepingHandlers } from "../toolchain/keep-handlers.js";
import { printerFor, wrapFiles, type WrapFlags, wrapOptionsFrom } from "../wrap/wrap-files.js";
import { addWrapOptions } from "./wrap.js";

export function defineCc(command: Command): Command {
  return addWrapOptions(command)
    .description(
      "Compile with the flags of `objmock cflags`, and rewrite the result. Other commands pass through.",
    )
    .usage("[options] -- CC ARGS...")
    .argument("[COMMAND...]", "the compiler and its arguments")
    .addHelpText("after", examples('make CC="objmock cc -- gcc"'))
    .action(async (words: string[], flags: WrapFlags) => {
      if (words.length === 0)
        throw new UsageError("no compiler was given", "write `objmock cc -- gcc -c pump.c`");
      wrapOptionsFrom(flags);
      const { compiler, sources, outputs } = parseInvocation(words);
      const status =
        sources.length > 0 && outputs.length > 0
          ? await compileKeepingHandlers([...words, ...(await keepCallsFlags(compiler))])
          : await runInForeground(words);
      if (status !== 0) return fail(status);

      const obstacle = sources.length > 0 && whyNotRewritten(outputs);
      if (obstacle) {
        const [problem, remedy] = obstacle;
        const message = `${problem}, so its calls do not reach mocks`;
        return printerFor(flags).print({ code: "not-rewritten", file: sources[0]!, message, remedy });
      }
      const files = outputs.filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
      // Make would take an object that was not rewritten for a finished one.
      for (const file of await wrapFiles(files, flags)) fs.rmSync(file);
    });
}

function whyNotRewritten([output]: string[]): [problem: string, remedy: string] | undefined {
  if (output === undefined) return ["it was compiled and linked in one step", "compile it with -c first"];
  if (output === "-" || output === "/dev/stdout")
    return ["its code went to standard output", "name a file with -o"];
  return undefined;
}
