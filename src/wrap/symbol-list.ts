import { isCppPattern } from "../cpp/patterns.js";
import { splitAtCommas } from "../cpp/signature.js";
import { Refusal, UsageError } from "../support/errors.js";
import { readText } from "../support/files/files.js";
import { requestFor } from "./plan/source-names.js";

/** Reads one name a line, or linker flags such as `-Wl,--wrap=F`. A `#` starts a comment. */
export function readSymbolList(file: string): string[] {
  return readText(file)
    .split("\n")
    .flatMap((line, index) => {
      const text = line.replace(/#.*/, "").trim();
      const names = text.startsWith("-") ? wrappedNames(text) : listedNames(text);
      const symbols = names.filter((name) => name !== "");
      try {
        requestFor({ symbols });
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        throw new Refusal(
          `line ${index + 1}: ${error.message}`,
          "list one name a line, or -Wl,--wrap=NAME flags",
          file,
        );
      }
      return symbols;
    });
}

/** A signature has spaces and commas of its own. */
function listedNames(text: string): string[] {
  const atSpaces = (names: string): string[] => names.replace(/\s*=\s*/g, "=").split(/[\s,]+/);
  return splitAtCommas(text).flatMap((item) =>
    isCppPattern(item) && /[(<]|operator/.test(item) ? item : atSpaces(item),
  );
}

function wrappedNames(flags: string): string[] {
  return [...flags.matchAll(/(?<![\w-])--?wrap(?:[=,]|\s+(?:-Wl,|-Xlinker\s+)?)([^\s,]+)/g)].map(
    (match) => match[1]!,
  );
}
