// Text that the user has preprocessed already. It has no #include lines left,
// so they are rebuilt from the line markers.
import path from "node:path";
import { parseUnit } from "../header/parse.js";
import { type Inclusion, tokenize } from "../header/tokens.js";
import { compilerCommand } from "./compiler.js";
import { includeSpelling, type TranslationUnit } from "./preprocess.js";

/** A preprocessor drops a #define, but passes a pragma on. */
const MACRO_NOTE = "#pragma objmock_macro ";

/** Joins sources for preprocessing. Macros before an #include may change its types, so they get a note that survives. */
export function joinSources(sources: { file: string; text: string }[]): string {
  const parts = sources.map(({ file, text }) => {
    const lastInclude = [...text.matchAll(/^[ \t]*#[ \t]*include\b/gm)].at(-1)?.index ?? 0;
    const noted = text.replace(
      /^[ \t]*#[ \t]*((?:define|undef)\b(?:.*\\\r?\n)*.*)/gm,
      (line, macro: string, at: number) => {
        if (at > lastInclude) return line;
        const oneLine = macro.replace(/\\\r?\n/g, "").replace(/\/\*(?!.*\*\/).*/, "");
        return `${MACRO_NOTE}${oneLine}\n#line ${text.slice(0, at).split("\n").length}\n${line}`;
      },
    );
    return `#line 1 ${JSON.stringify(file)}\n${noted}\n`;
  });
  // libc reads it once, so a later file's would come too late.
  const wantsGnu = sources
    .slice(1)
    .map(({ text }) => /^#[ \t]*define[ \t]+_GNU_SOURCE\b[ \t\d]*/m.exec(text)?.[0])
    .find(Boolean);
  return (wantsGnu ? `#ifndef _GNU_SOURCE\n${wantsGnu}\n#endif\n` : "") + parts.join("");
}

/** `ownFiles` matches the tool's own headers. What they declare is left out, and what they include is kept. */
export function readPreprocessed(text: string, name: string, ownFiles: RegExp): TranslationUnit {
  const tokenized = tokenize(text.replaceAll(MACRO_NOTE, "#"), name);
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
  const macros = unit.directives.filter(
    ({ text: line, inclusion, isPredefined }) =>
      inclusion === unit.main && !isPredefined && /^#\s*(define|undef)\b/.test(line),
  );
  const directives = [...macros, ...includes].sort((a, b) => a.position - b.position);
  return { ...unit, directives, compilation, source: name };
}

function spellingOf({ path: file, isSystem }: Inclusion): string {
  const name = isSystem
    ? /\/include\/(?:[\w.]+-\w+-[\w-]+\/)?(?!.*\/include\/)(.+)/.exec(file)?.[1]
    : undefined;
  return name ? `<${name}>` : includeSpelling(path.resolve(file));
}
