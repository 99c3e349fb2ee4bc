import fs from "node:fs";
import { type Command, CommanderError } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { UsageError } from "../errors.js";
import { readText } from "../files/files.js";
import { splitWords } from "../shell-words.js";
import { handleSignals } from "../signals.js";
import { EXIT, fail, reportError } from "./messages.js";

/** Settings that subcommands inherit, so this comes before they are added. */
export function configure(command: Command): Command {
  return command.version(manifest.version).exitOverride();
}

/** Only some commands take a compiler's flags, and their usage shows it. */
function addHints(command: Command): void {
  const aboutCompiler = /-- C(FLAGS|C)\b/.test(command.usage()) ? "; those for a compiler go after `--`" : "";
  command.showHelpAfterError(`  run with --help to see the options${aboutCompiler}`);
  command.commands.forEach(addHints);
}

export async function run(command: Command): Promise<void> {
  handleSignals();
  process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early, which must not leave the work half done.
    if (error.code === "EPIPE") return;
    fail(reportError(error));
    process.exit();
  });
  addHints(command);
  try {
    process.argv = withArgumentFiles(process.argv);
    refuseSingleDash(command, beforeDashes(process.argv));
    await command.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) fail(error.exitCode === 0 ? EXIT.done : EXIT.usage);
    else fail(reportError(error));
  }
}

/** `@FILE` stands for the words in that file. After `--` it is the compiler's to read. */
function withArgumentFiles(words: string[]): string[] {
  const dashes = beforeDashes(words).length;
  return words.flatMap((word, index) => {
    const isList = index < dashes && word.startsWith("@") && !fs.existsSync(word);
    return isList ? splitWords(readText(word.slice(1))) : word;
  });
}

export function beforeDashes(words: string[]): string[] {
  return words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
}

/** Otherwise `-strict` would be `-s trict`. */
function refuseSingleDash(command: Command, own: string[]): void {
  for (const { long } of command.options) {
    const typo = own.find((word) => `-${word.split("=")[0]}` === long);
    if (typo) throw new UsageError(`${typo} has only one dash`, `did you mean ${long}?`);
  }
  for (const subcommand of command.commands)
    if (own.includes(subcommand.name())) refuseSingleDash(subcommand, own);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function collectCommaSeparated(value: string, earlier: string[] = []): string[] {
  // The commas in a glob's braces, and among a C++ function's parameters, do not count.
  const items = value.split(/,(?![^{]*}|[^(]*\)|[^<]*(?<!operator-?>?)>)/).map((item) => item.trim());
  for (let index = items.length - 2; index >= 0; index--)
    if (items[index]!.split("(").length > items[index]!.split(")").length)
      items.splice(index, 2, `${items[index]}, ${items[index + 1]}`);
  return [...earlier, ...items.filter((item) => item !== "")];
}

/** `-` is standard input. */
export async function readInput(file: string): Promise<{ name: string; text: string }> {
  return file === "-"
    ? { name: "<stdin>", text: await (await import("node:stream/consumers")).text(process.stdin) }
    : { name: file, text: readText(file) };
}

export function examples(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** Commander joins the words before `--` and after it. This takes them apart again. */
export function splitAtDashes(words: string[]): [before: string[], after: string[]] {
  const dashes = process.argv.indexOf("--", 2);
  const count = dashes < 0 ? words.length : words.length - (process.argv.length - dashes - 1);
  return [words.slice(0, count), words.slice(count)];
}
