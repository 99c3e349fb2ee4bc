// The names that parameters have in an API's functions and messages.
import { Refusal } from "../../support/errors.js";
import { readText } from "../../support/files/files.js";
import { packagePath } from "../../support/package-files.js";
import type { Prototype } from "../select/model.js";

/** From a function's name to those of its parameters. */
export type Renames = Map<string, string[]>;

const RENAME = /^(\w+)\s*\(([\w\s,]*)\);?$/;

/** Without `renames`, names stay as they were declared. With it they also lose libc's leading `__`. */
export function parameterNames(
  { declaration, type }: Pick<Prototype, "declaration" | "type">,
  renames: Renames | undefined,
  unnamedPrefix: string,
): string[] {
  const listed = renames?.get(declaration.name);
  const names = type.parameters.map(({ name }, index) => {
    const declared = renames ? name?.replace(/^__/, "") : name;
    return listed?.[index] ?? declared ?? `${unnamedPrefix}${index}`;
  });
  // Renaming may have made two of them equal.
  return names.map((name, index) => (names.indexOf(name) === index ? name : `${name}_${index}`));
}

/** One `function(name, name)` a line. The default gives libc's parameters the names in its manual. */
export function readRenames(file = packagePath("runtime/expect/parameter-names.txt")): Renames {
  const renames: Renames = new Map();
  for (const [index, line] of readText(file).split("\n").entries()) {
    const text = line.replace(/#.*/, "").trim();
    if (text === "") continue;
    const [, name, list = ""] = RENAME.exec(text) ?? [];
    if (!name)
      throw new Refusal(
        `line ${index + 1} is not understood`,
        "write one function(name, name, ...) a line",
        file,
      );
    renames.set(name, list.match(/\w+/g) ?? []);
  }
  return renames;
}
