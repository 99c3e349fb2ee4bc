// Calls that the source has and the compiled code has not. Only a look at both can show these.
import { hasAttribute } from "../../header/attributes.js";
import type { SourceDeclaration } from "../../header/parse.js";
import { functionTypeOf } from "../../header/types.js";
import { groupBy } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Warning } from "../../warnings/codes.js";
import type { CompiledUnit } from "./called.js";
import { BUILT_IN } from "./library-calls.js";

export interface VanishedCall extends Omit<Warning, "file"> {
  declaration: SourceDeclaration;
}

export function vanishedCalls(unit: CompiledUnit, source: TranslationUnit): VanishedCall[] {
  const { isOptimised, usesBuiltIns } = unit.compiler;
  const hasBuiltIns =
    usesBuiltIns && !source.compilation.flags.some((flag) => /^-f(no-builtin|freestanding)$/.test(flag));
  const compiled = [...source.declarations.values()].filter(
    ({ linkName, definition }) =>
      (unit.defined.has(linkName) || unit.called.has(linkName)) && definition?.inclusion.isSystem === false,
  );
  const written = groupBy(
    compiled.flatMap(({ body }) => body.filter((_, index) => isCalledAt(body, index))),
    ({ text }) => text,
  );

  const aliases = aliasesIn(source);

  return [...written].flatMap(([name, calls]): VanishedCall[] => {
    const declaration = source.declarations.get(name);
    if (!declaration || !functionTypeOf(declaration)) return [];
    const left = [declaration.linkName, `__${name}_chk`].reduce(
      (sum, symbol) => sum + (unit.callCounts.get(symbol) ?? 0),
      0,
    );
    const isOwn = declaration.definition?.inclusion.isSystem === false;

    if (!isOwn && hasBuiltIns && BUILT_IN.test(name) && left < calls.length) {
      const message = `the compiler expanded, replaced or dropped calls of ${name} (${calls.length - left} of ${calls.length}), and its mock will miss those`;
      return [
        {
          code: "built-in-call",
          declaration,
          message,
          remedy: "compile with -fno-builtin, which `objmock cflags` includes",
        },
      ];
    }
    const isFromProject = !declaration.token.inclusion.isSystem;
    if (isFromProject && left < calls.length && hasAttribute(declaration.attributes, "const", "pure")) {
      const message = `${name} is declared const or pure, so the compiler merged or dropped calls of it (${calls.length - left} of ${calls.length})`;
      return [
        {
          code: "pure-call",
          declaration,
          message,
          remedy: "leave that attribute out when you build for tests",
        },
      ];
    }
    const otherName = left === 0 && declaration.isStatic && aliases.get(name);
    if (otherName) {
      const message = `${name} and ${otherName} are one function, so its calls reach the mock of ${otherName}`;
      return [{ code: "alias-call", declaration, message, remedy: `use that mock, or make ${name} global` }];
    }
    if (!isOwn || !isOptimised || left > 0) return [];
    const message = `the optimiser left no call of ${name}, so its mock will not be reached`;
    return [
      {
        code: "vanished-call",
        declaration,
        message,
        remedy: "compile with the flags that `objmock cflags` prints",
      },
    ];
  });
}

/** From each name of a function that has two to the other. An object does not show which one a call used. */
function aliasesIn({ declarations }: TranslationUnit): Map<string, string> {
  const aliases = new Map<string, string>();
  for (const { name, attributes } of declarations.values()) {
    const alias = attributes.find((attribute) => attribute.name === "alias");
    const target = alias && /"(\w+)"/.exec(alias.text)?.[1];
    if (target) aliases.set(name, target).set(target, name);
  }
  return aliases;
}

/** Not a member of that name, and not a declaration. */
function isCalledAt(body: SourceDeclaration["body"], index: number): boolean {
  const [before, previous, next] = [body[index - 2]?.text, body[index - 1], body[index + 1]?.text];
  const isMember = previous?.text === "." || (previous?.text === ">" && before === "-");
  const isDeclared = previous?.isWord === true && !/^(return|else|do)$/.test(previous.text);
  return body[index]!.isWord && next === "(" && !isMember && !isDeclared;
}
