import { Refusal } from "../../errors.js";
import { readText } from "../../files.js";
import { packagePath } from "../../package-files.js";
import type { Prototype } from "../model.js";

export type Renames = Map<string, string[]>;

/** One `function(name, name)` a line. The default gives libc's parameters the names in its manual. */
export function readRenames(file = packagePath("runtime/nala/parameter-names.txt")): Renames {
  const entries = readText(file)
    .split("\n")
    .flatMap((line, index) => {
      const text = line.replace(/#.*/, "").trim();
      const [, name, list = ""] = /^(\w+)\s*\(([\w\s,]*)\);?$/.exec(text) ?? [];
      if (text !== "" && !name)
        throw new Refusal(
          `line ${index + 1} is not understood`,
          "write one function(name, name, ...) a line",
          file,
        );
      return name ? [[name, list.match(/\w+/g) ?? []] as [string, string[]]] : [];
    });
  return new Map(entries);
}

/** Without `renames`, names stay as they were declared. */
export function parameterNames(
  { declaration, type }: Prototype,
  renames: Renames | undefined,
  unnamedPrefix: string,
): string[] {
  const listed = renames?.get(declaration.name);
  const names = type.parameters.map(
    ({ name }, index) =>
      listed?.[index] ?? (renames ? name?.replace(/^__/, "") : name) ?? `${unnamedPrefix}${index}`,
  );
  return names.map((name, index) => (names.indexOf(name) === index ? name : `${name}_${index}`));
}
