import type { TranslationUnit } from "../header/preprocess.js";

/** The runtime's own text uses these as the macros that they are. */
const RELIED_ON =
  /^(errno|setjmp|longjmp|NULL|bool|true|false|OBJMOCK_\w+|__(STDC|has|builtin|attribute|typeof|asm|restrict)\w*)$/;

const DEFINITION = /^#\s*define\s+([\w$]+)(\()?/;
/** What no macro can change, or else a word and the parenthesis after it. */
const WORD = /\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|^#\s*(?:if|elif|include|pragma).*$|([\w$]+)(\s*\()?/gm;

/** The macros that the headers define, and that would change `text`, which is already preprocessed. */
export function macrosThatChange(text: string, units: TranslationUnit[]): string[] {
  const words = new Set<string | undefined>();
  const calls = new Set<string | undefined>();
  for (let found = WORD.exec(text); found; found = WORD.exec(text)) {
    words.add(found[1]);
    if (found[2]) calls.add(found[1]);
  }
  const names = new Set<string>();
  for (const { text: line, isPredefined } of units.flatMap(({ directives }) => directives)) {
    const [, name = "", parameters] = DEFINITION.exec(line) ?? [];
    const isCompilers = isPredefined && name.startsWith("_");
    if ((parameters ? calls : words).has(name) && !RELIED_ON.test(name) && !isCompilers) names.add(name);
  }
  return [...names];
}
