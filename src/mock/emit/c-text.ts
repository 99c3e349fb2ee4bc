// Small helpers for writing C.

export function comment(text: string): string {
  return `/* ${text.replace(/\s+/g, " ").replaceAll("*/", "* /").replaceAll("/*", "/ *")} */`;
}

export function stringLiteral(text: string): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  // A question mark could start a trigraph.
  return `"${text.replace(/["\\?]/g, "\\$&").replace(/[^ -~\u0080-\uffff]/g, octal)}"`;
}

type Line = string | false | undefined;

/** Lines that are false or undefined are left out, so that a template can hold conditions. */
export function lines(...items: (Line | Line[])[]): string {
  return presentIn(items).join("\n");
}

/** A loop, because `flat()` is slow enough to show in the time for a large header. */
function presentIn(items: (Line | Line[])[]): string[] {
  const present: string[] = [];
  for (const item of items) {
    if (typeof item === "string") present.push(item);
    else if (item) for (const line of item) if (typeof line === "string") present.push(line);
  }
  return present;
}

/** A function's or a struct's body. */
export function block(...items: (Line | Line[])[]): string {
  return `{\n${lines(...items).replace(/^(?=[^#\n])/gm, "    ")}\n}`;
}

/** It has braces only if it needs them. */
export function ifStatement(condition: string, ...statements: string[]): string {
  if (statements.length > 1) return `if (${condition}) ${block(statements)}`;
  return `if (${condition})\n    ${statements[0]}`;
}

export function paragraphs(...items: (Line | Line[])[]): string {
  return presentIn(items)
    .filter(Boolean)
    .map((item) => item.trim())
    .join("\n\n");
}

export function withoutWarnings(warnings: string[], text: string): string {
  const ignored = warnings.map((warning) => `#pragma GCC diagnostic ignored "-W${warning}"`);
  return paragraphs(lines("#pragma GCC diagnostic push", ignored), text, "#pragma GCC diagnostic pop");
}

/** Keeps the user's macros, such as `#define count 3`, from changing our text. */
export function withoutMacros(names: string[], text: string): string {
  const hide = names.map((name) => `#pragma push_macro("${name}")\n#undef ${name}`);
  return paragraphs(lines(hide), text, lines(names.map((name) => `#pragma pop_macro("${name}")`)));
}
