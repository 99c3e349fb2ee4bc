// Sends the unit's outgoing calls through the recorder, by changing its preprocessed text:
//
//   config->read(block)    becomes    ((__typeof__(&*(config->read))) objmock_route((objmock_code *)(config->read), 1))(block)
//
// Only calls change. Each pointer keeps its value, so the unit can still compare it or hand it on.
import type { Source, SourceFunction } from "../../hardware/source/source.js";
import { spell } from "../../header/tokens.js";
import { functionTypeOf } from "../../header/types.js";

/** An expression may start after these words. After any other, a name is being declared. */
const BEFORE_EXPRESSION = /^(return|else|do|case|__extension__)$/;
const KEYWORD =
  /^(if|while|for|switch|return|else|do|sizeof|case|_\w+|asm|typeof|void|int|char|long|short|unsigned|signed|float|double|const|volatile|struct|union|enum)$/;

export function routeCalls(source: Source, externals: Set<string>): void {
  for (const found of source.functions) {
    // From the end, so that a call is changed before those inside its callee.
    for (let open = found.close; open > found.open; open--) {
      const start = source.textAt(open) === "(" ? startOfCallee(source, open, found, externals) : undefined;
      if (start === undefined) continue;
      const callee = spell(source.tokens.slice(start, open));
      source.insertBefore(start, `((__typeof__(&*(${callee}))) objmock_route((objmock_code *)(`);
      source.insertAfter(open - 1, `), ${argumentCount(source, open)}))`);
    }
  }
  source.insertAtStart("typedef void objmock_code(void); objmock_code *objmock_route(objmock_code *, int);");
}

function startOfCallee(
  source: Source,
  open: number,
  within: SourceFunction,
  externals: Set<string>,
): number | undefined {
  const last = source.textAt(open - 1);
  const start = startOfPostfix(source, open - 1);
  const before = source.textAt(start - 1);
  if (source.isWordAt(start - 1) && !BEFORE_EXPRESSION.test(before)) return undefined;
  if (last === ")") {
    const isCallee =
      start === source.partnerOf(open - 1) && isCalleeInBrackets(source, start, within, externals);
    return isCallee ? start : undefined;
  }
  if (last !== "]" && !source.isWordAt(open - 1)) return undefined;
  if (start < open - 1 || externals.has(last)) return start;
  return isVariable(source, last, within, open - 1) ? start : undefined;
}

/** It may also be a cast, or a part of a declarator. */
function isCalleeInBrackets(
  source: Source,
  start: number,
  within: SourceFunction,
  externals: Set<string>,
): boolean {
  const close = source.partnerOf(start);
  let first = start + 1;
  while (["*", "("].includes(source.textAt(first))) first++;
  if (!source.isWordAt(first) || KEYWORD.test(source.textAt(first))) return false;
  const name = source.textAt(first);
  if (source.unit.scope.typedefs.has(name)) return false;
  const hasMember = source.tokens.slice(first, close).some(({ text }) => text === "." || text === ">");
  if (hasMember) return true;
  if (source.textAt(start + 1) === "*") return source.textAt(start - 1) !== "*";
  return (
    close === start + 2 &&
    (externals.has(name) ||
      (isVariable(source, name, within, start) && !mayBeLocalType(source, name, within)))
  );
}

/** A block may have a typedef of its own. */
function mayBeLocalType(source: Source, name: string, { open, close }: SourceFunction): boolean {
  const words = source.tokens.slice(open, close).map(({ text }) => text);
  return words.includes("typedef") && words.includes(name);
}

/** `end` is the last token of something like `a->b[1].c`. */
function startOfPostfix(source: Source, end: number): number {
  const start = Math.min(end, source.partnerOf(end));
  const before = source.textAt(start - 1);
  if (source.isWordAt(start)) {
    if (before === ".") return startOfPostfix(source, start - 2);
    return before === ">" && source.textAt(start - 2) === "-" && !source.tokens[start - 1]!.isSpaced
      ? startOfPostfix(source, start - 3)
      : start;
  }
  const follows =
    source.textAt(start) === "[" || (start < end && source.isWordAt(start - 1) && !KEYWORD.test(before));
  return follows ? startOfPostfix(source, start - 1) : start;
}

/** It is a global, a parameter, or a local that has come before without a call. */
function isVariable(
  source: Source,
  name: string,
  { declaration, open }: SourceFunction,
  position: number,
): boolean {
  if (KEYWORD.test(name) || source.unit.scope.typedefs.has(name)) return false;
  if (functionTypeOf(declaration)!.parameters.some((parameter) => parameter.name === name)) return true;
  const global = source.unit.declarations.get(name);
  if (global) return !functionTypeOf(global);
  return source.tokens
    .slice(open, position)
    .some(({ text }, index) => text === name && source.textAt(open + index + 1) !== "(");
}

function argumentCount(source: Source, open: number): number {
  const close = source.partnerOf(open);
  let count = 0;
  for (let position = open + 1; position < close; position = source.find([","], position, close) + 1) count++;
  return count;
}
