// C that is compiled after a unit's text. It makes the compiler keep each static, used or not, in its plain form.
import type { SourceDeclaration } from "../../header/parse.js";
import { lines } from "../../mock/emit/c-text.js";

/** `inlines` are C99 inline functions, which give no code unless a declaration asks for it. */
export function keptStaticsText(statics: SourceDeclaration[], inlines: SourceDeclaration[]): string {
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
