// C that is compiled after a unit's text. It makes the compiler keep each static, used or not, in its plain form.
import path from "node:path";
import { writeIfChanged } from "../../files.js";
import type { SourceDeclaration } from "../../header/parse.js";
import { lines } from "../../mock/c-text.js";

/** `inlines` are C99 inline functions, which give no code unless a declaration asks for it. */
export function keeperText(statics: SourceDeclaration[], inlines: SourceDeclaration[]): string {
  const addressable = statics.filter(({ isThreadLocal }) => !isThreadLocal);
  const threadLocal = statics.filter(({ isThreadLocal }) => isThreadLocal);
  return lines(
    [...statics, ...inlines].map(({ name }) => `#undef ${name}`),
    inlines.map(({ name }) => `extern __typeof__(${name}) ${name};`),
    "__attribute__((__used__)) static const volatile void *const objmock_kept[] = {",
    addressable.map(({ name }) => `    (const volatile void *)&${name},`),
    "    0};",
    threadLocal.map(
      ({ name }) =>
        `__attribute__((__used__)) static const volatile void *objmock_keep_${name}(void) { return &${name}; }`,
    ),
  );
}

/**
 * Writes `text` to be compiled after a source of the user's, and returns the files, the one to compile first.
 * The text goes in a system header, so that the user's warnings and -Werror do not apply to it.
 */
export function writeTail(folder: string, name: string, text: string): [source: string, header: string] {
  const [source, header] = [path.join(folder, `${name}.c`), path.join(folder, `${name}.h`)];
  const quiet = ["pragmas", "pedantic", "deprecated-declarations"].map(
    (warning) => `#pragma GCC diagnostic ignored "-W${warning}"`,
  );
  writeIfChanged(header, lines("#pragma GCC system_header", quiet, text, ""));
  writeIfChanged(source, `#include "${name}.h"\n`);
  return [source, header];
}
