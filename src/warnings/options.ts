import type { Command } from "commander";
import { collectCommaSeparated } from "../support/terminal/command-line.js";

/** Their values are a `WarningChoices`. */
export function addWarningOptions(command: Command): Command {
  return command
    .option("--silence <CODE,...>", "do not print these warnings, or all", collectCommaSeparated)
    .option("--fail-on <CODE,...>", "make errors of these warnings, or of all", collectCommaSeparated);
}
