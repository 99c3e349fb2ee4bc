// Picks the entries of a compile_commands.json that a suite needs.
import path from "node:path";
import { groupBy, unique } from "../../support/collections.js";
import { isSameFile, realPath } from "../../support/files/paths.js";
import type { CompileCommand } from "../../toolchain/compile-commands.js";
import { parseFlags, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import type { Warning } from "../../warnings/codes.js";

export class Database {
  private readonly byName: Map<string, CompileCommand[]>;

  private constructor(
    private readonly file: string | undefined,
    commands: CompileCommand[],
    private readonly warn: (warning: Warning) => void,
  ) {
    this.byName = groupBy(commands, ({ source }) => path.basename(realPath(source)));
  }

  static async read(file: string | undefined, warn: (warning: Warning) => void): Promise<Database> {
    const commands = file
      ? (await import("../../toolchain/compile-commands.js")).readCompileCommands(file)
      : [];
    return new Database(file, commands, warn);
  }

  /** By real path. A further source may be only for tests, so it is no surprise if it has no entry. */
  commandsFor(unit: string | undefined, sources: string[]): Map<string, CompileCommand> {
    const commands = new Map<string, CompileCommand>();
    for (const source of unit ? [unit, ...sources] : sources) {
      const command = this.commandFor(source);
      if (command) commands.set(realPath(source), command);
    }
    if (this.file && unit && !commands.has(realPath(unit))) {
      const message = `it has no entry for ${unit}, which is compiled without the project's flags`;
      this.warn({
        code: "no-compile-command",
        file: this.file,
        message,
        remedy: "have your build write it again, or name another with --compile-commands",
      });
    }
    return commands;
  }

  private commandFor(source: string): CompileCommand | undefined {
    const namesakes = this.byName.get(path.basename(realPath(source))) ?? [];
    const found = namesakes.filter((command) => isSameFile(command.source, source));
    const meaningOf = ({ flags, folder }: CompileCommand): string =>
      wordsOf(withRoles(parseFlags(flags, folder), "preprocessor", "standard")).join(" ");
    if (found.length > 1 && unique(found.map(meaningOf)).length > 1) {
      const message = `it compiles ${source} in ${found.length} ways, and the first is taken: that for ${found[0]!.object}`;
      this.warn({
        code: "ambiguous-compile-command",
        file: this.file!,
        message,
        remedy: "for another, name a file with only that entry with --compile-commands",
      });
    }
    return found[0];
  }
}
