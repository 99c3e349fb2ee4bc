import type { TranslationUnit } from "../../toolchain/preprocess.js";

/** The runtime's own text uses these as the macros that they are. */
const RELIED_ON =
  /^(errno|setjmp|longjmp|NULL|bool|true|false|OBJMOCK_\w+|__(STDC|has|builtin|attribute|typeof|asm|restrict)\w*)$/;

const DEFINITION = /^#\s*define\s+([\w$]+)(\()?/;
/** A word with the parenthesis after it, or else a comment, a string or a directive, which no macro changes. */
const PIECE = /[\w$]+(?:\s*\()?|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|^#\s*(?:if|elif|include|pragma).*$/gm;

/** The macros that the user's files leave defined, or else those that system headers do, each with its #define line. */
export function macrosAtEnd({ directives }: TranslationUnit, ofSystem = false): Map<string, string> {
  const macros = new Map<string, string>();
  for (const { text, inclusion, isPredefined } of directives) {
    const [, action, name = ""] = /^#\s*(define|undef)\s+([\w$]+)/.exec(text) ?? [];
    if (action) macros.delete(name);
    if (action === "define" && !isPredefined && inclusion.isSystem === ofSystem) macros.set(name, text);
  }
  return macros;
}

/** The macros that the headers define, and that would change `text`, which is already preprocessed. */
export function macrosThatChange(text: string, units: TranslationUnit[]): string[] {
  // Most of the text is lines that repeat, and names of our own.
  const distinct = [
    ...new Set(
      text.replace(/\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|\b(?:objmock_\w+_of|__wrap)_[\w$]+/g, " ").split("\n"),
    ),
  ];
  const pieces = [...new Set(distinct.join("\n").match(PIECE))];
  const calls = new Set(
    pieces.filter((piece) => piece.endsWith("(")).map((piece) => piece.slice(0, -1).trim()),
  );
  const words = new Set([...pieces, ...calls]);
  const names = new Set<string>();
  for (const { text: line, isPredefined } of units.flatMap(({ directives }) => directives)) {
    const [, name = "", parameters] = DEFINITION.exec(line) ?? [];
    const isCompilers = isPredefined && name.startsWith("_");
    if ((parameters ? calls : words).has(name) && !RELIED_ON.test(name) && !isCompilers) names.add(name);
  }
  return [...names];
}
