import { Refusal, UsageError } from "../support/errors.js";
import { readText } from "../support/files/files.js";
import { requestFrom } from "./plan/request.js";

/** Reads one name a line, or linker flags such as `-Wl,--wrap=F`. A `#` starts a comment. */
export function readSymbolList(file: string): string[] {
  return readText(file)
    .split("\n")
    .flatMap((line, index) => {
      const text = line.replace(/#.*/, "").trim();
      const names = text.startsWith("-") ? wrappedNames(text) : text.replace(/\s*=\s*/g, "=").split(/[\s,]+/);
      const symbols = names.filter((name) => name !== "");
      try {
        requestFrom({ symbols });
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

function wrappedNames(flags: string): string[] {
  return [...flags.matchAll(/(?<![\w-])--?wrap(?:[=,]|\s+(?:-Wl,|-Xlinker\s+)?)([^\s,]+)/g)].map(
    (match) => match[1]!,
  );
}
