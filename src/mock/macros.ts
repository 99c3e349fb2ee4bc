import type { TranslationUnit } from "../header/preprocess.js";

/** The runtime's own text uses these as the macros that they are. */
const RELIED_ON =
  /^(errno|setjmp|longjmp|NULL|OBJMOCK_\w+|__(STDC|has|builtin|attribute|typeof|asm|restrict)\w*)$/;

/** The macros that the headers define, and that would change `text`, which is already preprocessed. */
export function macrosThatChange(text: string, units: TranslationUnit[]): string[] {
  const code = text.replace(/\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|^#\s*(if|elif|include|pragma).*$/gm, " ");
  const words = new Set(code.match(/[\w$]+/g));
  const calls = new Set(code.match(/[\w$]+(?=\s*\()/g));
  const names = units.flatMap(({ directives }) =>
    directives.flatMap(({ text: line, isPredefined }) => {
      const [, name = "", parameters] = /^#\s*define\s+([\w$]+)(\()?/.exec(line) ?? [];
      const isCompilers = isPredefined && name.startsWith("_");
      return (parameters ? calls : words).has(name) && !RELIED_ON.test(name) && !isCompilers ? [name] : [];
    }),
  );
  return [...new Set(names)];
}
