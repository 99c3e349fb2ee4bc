// Text that the user has preprocessed already, as Nala and Narmock take it. It has no #include lines
// left, so they are rebuilt from the line markers.
import path from "node:path";
import { compilerCommand } from "../compiler.js";
import { parseUnit } from "./parse.js";
import { includeSpelling, type TranslationUnit } from "./preprocess.js";
import { type Inclusion, tokenize } from "./tokens.js";

/** `ownFiles` matches the tool's own headers. What they declare is left out, and what they include is kept. */
export function readPreprocessed(text: string, name: string, ownFiles: RegExp): TranslationUnit {
  const tokenized = tokenize(text, name);
  const isOwn = (inclusion: Inclusion): boolean => ownFiles.test(inclusion.path);
  // Blanked, and not removed, so that all positions hold.
  for (const token of tokenized.tokens)
    if (isOwn(token.inclusion)) Object.assign(token, { text: ";", isWord: false });
  const unit = parseUnit(tokenized);

  const isOutermost = ({ parent }: Inclusion): boolean =>
    parent === unit.main || (parent !== undefined && isOwn(parent) && isOutermost(parent));
  const seen = new Set<string>();
  const includes = unit.inclusions
    .filter(
      (inclusion) =>
        isOutermost(inclusion) && !isOwn(inclusion) && !/^<|stdc-predef\.h$/.test(inclusion.path),
    )
    .filter((inclusion) => !seen.has(path.resolve(inclusion.path)) && seen.add(path.resolve(inclusion.path)))
    .map((opened) => ({
      text: `#include ${spellingOf(opened)}`,
      position: opened.start,
      inclusion: unit.main,
      isPredefined: false,
      opened,
    }));
  const compilation = { compiler: compilerCommand(undefined), flags: [], folder: process.cwd() };
  return { ...unit, directives: includes, compilation, source: name };
}

function spellingOf({ path: file, isSystem }: Inclusion): string {
  const name = isSystem
    ? /\/include\/(?:[\w.]+-\w+-[\w-]+\/)?(?!.*\/include\/)(.+)/.exec(file)?.[1]
    : undefined;
  return name ? `<${name}>` : includeSpelling(path.resolve(file));
}
