// Takes a demangled name apart. A demangler writes each one in the same plain form:
//
//   int plant::Ring<int, 8ul>::take<long>(char const*, ...) const &
//
// The result comes first only for a template. Nothing tells a class from a namespace, or a static member from another.
import { demangle, isMangled, shortened } from "./demangle.js";

export interface CppSignature {
  symbol: string;
  /** The namespaces and classes around it, with their template arguments. An anonymous namespace is left out. */
  scope: string[];
  /** With its template arguments. */
  name: string;
  kind: "function" | "constructor" | "destructor" | "operator" | "conversion";
  parameters: string[];
  isVariadic: boolean;
  /** Such as ` const &`. */
  qualifiers: string;
  /** It belongs to a lambda or to a class inside a function, so no other code can name it. */
  isLocal: boolean;
  /** The whole of it, for messages. */
  shown: string;
}

/** The longer come first. */
export const OPERATOR =
  /operator\s*(?:(?:new|delete)\b\s*(?:\[\])?|\(\)|\[\]|<=>|->\*?|<<=?|>>=?|&&|\|\||\+\+|--|[-+*/%^&|!=<>]=?|[~,])/y;
const ENDING = /\)((?: const| volatile| &&| &)*)$/;
/** Virtual tables, type information, thunks and guard variables. */
const MADE_BY_COMPILER = /^_Z[TG]/;

/** Of the symbols that are functions. A clone such as `.isra.0` is not one. */
export function signaturesOf(symbols: string[]): CppSignature[] {
  const wanted = symbols.filter(
    (symbol) => isMangled(symbol) && !MADE_BY_COMPILER.test(symbol) && !symbol.includes("."),
  );
  return demangle(wanted).flatMap((text, index) => parseSignature(text, wanted[index]!) ?? []);
}

export function parseSignature(demangled: string, symbol = ""): CppSignature | undefined {
  const text = demangled.replace(/\(anonymous namespace\)::|\[abi:\w+\]/g, "");
  const ending = ENDING.exec(text);
  const open = ending ? openingOf(text, ending.index) : 0;
  if (!ending || open <= 0) return undefined;

  const parts = nameParts(text.slice(0, open));
  const [scope, name] = [parts.slice(0, -1), parts.at(-1)!];
  const listed = splitAtCommas(text.slice(open + 1, ending.index));
  const isLocal = symbol.startsWith("_ZZ") || scope.some((part) => /^[{'$]/.test(part));
  const whole = isLocal ? text : parts.join("::") + text.slice(open);
  return {
    symbol,
    scope,
    name,
    kind: kindOf(name, scope.at(-1) ?? ""),
    parameters: listed.filter((parameter) => parameter !== "..."),
    isVariadic: listed.includes("..."),
    qualifiers: ending[1]!,
    isLocal,
    shown: shortened(whole),
  };
}

export function qualifiedName({ scope, name }: CppSignature): string {
  return [...scope, name].join("::");
}

/** `Ring` for `Ring<int, 8>`, and `operator<` for `operator< <int>`. */
export function withoutArguments(part: string): string {
  if (!/^operator\b/.test(part)) return part.replace(/<.*/s, "");
  return operatorAt(part, 0)?.replace(/(?<=new|delete)\s+/, "") ?? part;
}

/** At the commas that are not inside brackets, or part of an operator's name. */
export function splitAtCommas(text: string): string[] {
  const items = [""];
  for (let at = 0, depth = 0; at < text.length;) {
    const piece = operatorAt(text, at) ?? text[at]!;
    depth += depthChange(piece);
    if (piece === "," && depth <= 0) items.push("");
    else items[items.length - 1] += piece;
    at += piece.length;
  }
  return items.map((item) => item.trim()).filter((item) => item !== "");
}

/** What stands before the last space outside brackets is the result. */
function nameParts(head: string): string[] {
  let parts = [""];
  for (let at = 0, depth = 0; at < head.length; at++) {
    const part = parts.at(-1)!;
    if (depth === 0 && part === "" && /^operator\b/.test(head.slice(at)))
      return [...parts.slice(0, -1), head.slice(at)];
    depth += depthChange(head[at]!);
    if (depth === 0 && head[at] === " ") parts = [""];
    else if (depth > 0 || head[at] !== ":") parts[parts.length - 1] += head[at]!;
    else if (part !== "") parts.push("");
  }
  return parts;
}

function kindOf(name: string, owner: string): CppSignature["kind"] {
  if (name.startsWith("~")) return "destructor";
  if (/^operator\b/.test(name)) return /^operator (?!(new|delete)\b)/.test(name) ? "conversion" : "operator";
  return withoutArguments(name) === withoutArguments(owner) ? "constructor" : "function";
}

function operatorAt(text: string, at: number): string | undefined {
  OPERATOR.lastIndex = at;
  return /\w/.test(text[at - 1] ?? "") ? undefined : OPERATOR.exec(text)?.[0];
}

function depthChange(piece: string): number {
  return piece.length > 1 ? 0 : Number("<({[".includes(piece)) - Number(">)}]".includes(piece));
}

function openingOf(text: string, close: number): number {
  for (let at = close, depth = 0; at >= 0; at--) {
    if (text[at] === ")") depth++;
    if (text[at] === "(" && --depth === 0) return at;
  }
  return -1;
}
