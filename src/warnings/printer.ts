import fs from "node:fs";
import { EXIT, fail, say } from "../support/terminal/messages.js";
import type { Warning, WarningCode } from "./codes.js";
import { checkChoices, choicesInEnvironment, type Level, levelIn, type WarningChoices } from "./levels.js";

/** Prints one command's warnings. One that counts as an error makes the command fail. */
export class WarningPrinter {
  errors = 0;
  /** The first that covers a code decides. */
  private readonly choices: WarningChoices[];

  constructor(options: WarningChoices) {
    this.choices = [checkChoices(options), choicesInEnvironment()];
  }

  /** Adds choices for the codes that are still open. */
  orElse(choices: WarningChoices): this {
    this.choices.push(choices);
    return this;
  }

  levelOf(code: WarningCode): Level {
    return this.choices.map((choices) => levelIn(choices, code)).find(Boolean) ?? "warning";
  }

  print({ code, file, message, remedy }: Warning): void {
    const level = this.levelOf(code);
    if (level === "silent") return;
    say(file, level, message, `${remedy} [${code}]`);
    if (level === "error") {
      this.errors++;
      fail(EXIT.refused);
    }
  }

  /** After an error the command's `outputs` are removed, or Make would take them for finished next time. */
  printAll(warnings: Warning[], outputs: string[] = []): void {
    for (const warning of warnings) this.print(warning);
    if (this.errors > 0) for (const file of outputs) fs.rmSync(file, { force: true });
  }
}
