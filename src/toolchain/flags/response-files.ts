// `@FILE` among a compiler's flags stands for the words in that file, which may name further files.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import { readText } from "../../support/files/files.js";

/** Every response file that this process has read, for --watch. */
export const responseFilesRead = new Set<string>();

/** As for the compiler, a nested file's path counts from `folder` too, and not from the file that names it. */
export function withResponseFiles(words: string[], folder: string, outer: string[] = []): string[] {
  return words.flatMap((word) => {
    if (!word.startsWith("@")) return word;
    const file = [folder, "."].map((base) => path.resolve(base, word.slice(1))).find(fs.existsSync);
    // The compiler then takes the word as it is, and complains if that makes no sense.
    if (!file) return word;
    if (outer.includes(file)) throw new Refusal("this file of flags includes itself", `remove ${word}`, file);
    responseFilesRead.add(file);
    return withResponseFiles(wordsIn(readText(file)), folder, [...outer, file]);
  });
}

/** Unlike in a shell, a backslash escapes any character, also between quotes. */
function wordsIn(text: string): string[] {
  const part = /'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|(\\.|[^\s'"\\])/gs;
  const words = text.match(new RegExp(`(?:${part.source})+`, "gs")) ?? [];
  return words.map((word) =>
    word.replace(part, (_, single?: string, double?: string, bare?: string) =>
      (single ?? double ?? bare ?? "").replace(/\\(.)/gs, "$1"),
    ),
  );
}
