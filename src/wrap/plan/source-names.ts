// Options may name C++ functions as the source does. A file's history keeps the symbols that those names meant.
import { findDemangler, isMangled, mangledNamesIn } from "../../cpp/demangle.js";
import { functionsMeant, hasWildcards, isCppPattern, nameIn } from "../../cpp/patterns.js";
import { type CppSignature, signaturesOf } from "../../cpp/signature.js";
import { type Request, requestFrom, type WrapOptions } from "./request.js";

/** A deleting destructor only calls another one, and frees the object. Forms 4 and 5 are names that never have code. */
const NOT_IN_SOURCE = /D0Ev$|[CD][45][EIB]/;

/** `file` is an object or assembly. Both hold their symbols as plain text, so it need not be read for this. */
export function requestFor(options: WrapOptions, file: Buffer = Buffer.alloc(0)): Request {
  const { symbols = ["*"], exclude = [], expose = [] } = options;
  const patterns = [...symbols, ...exclude, ...expose].filter((text) => text !== "*" && !isMangled(text));
  const hasCppPattern = patterns.some(isCppPattern);
  const mayMeanCpp =
    patterns.length > 0 && !options.isOnlyFile && !options.globalsOnly && file.includes("_Z");
  if (!hasCppPattern && !(mayMeanCpp && findDemangler())) return requestFrom(options);

  const text = file.toString("latin1");
  const functions = signaturesOf(mangledNamesIn(text)).filter(
    ({ symbol, kind }) => !(kind.endsWith("structor") && NOT_IN_SOURCE.test(symbol)),
  );
  const meantBy = (pattern: string): string[] =>
    pattern === "*" ? [] : functionsMeant(pattern, functions).map(({ symbol }) => symbol);
  const inC = (list: string[]): string[] => list.filter((pattern) => !isCppPattern(pattern));

  const chosen = symbols.map((given) => {
    const [, pattern = given, mock] = /^(.*[^=])=\s*([A-Za-z_][\w$]*)$/s.exec(given) ?? [];
    // A plain name may be meant for a C function of another file, so the link must not need a mock for it here.
    const isRequired = isCppPattern(pattern) ? !hasWildcards(pattern) : mock !== undefined;
    return { pattern: pattern.trim(), mock, isRequired, symbols: meantBy(pattern.trim()) };
  });
  const required = chosen.filter(({ isRequired }) => isRequired);
  // A plain name that means functions of C++ need not also be one of C.
  const plainNames = chosen.flatMap(({ pattern, isRequired, symbols: found }) =>
    !isRequired && found.length > 0 && !hasWildcards(pattern) ? pattern : [],
  );
  const request = requestFrom({
    ...options,
    symbols: [
      ...inC(symbols).filter((given) => !plainNames.includes(given)),
      ...required.flatMap(({ symbols: found, mock }) => found.map((symbol) => `${symbol}=${mock ?? symbol}`)),
    ],
    exclude: [...exclude, ...exclude.flatMap(meantBy)],
    expose: [...inC(expose), ...expose.flatMap(meantBy)],
  });
  const optional = chosen.filter(({ isRequired }) => !isRequired);
  // gcc's debug information knows an internal function that it has inlined everywhere only by its name.
  const inDebugInfo = chosen.flatMap(({ pattern }) => (pattern.includes("::") ? nameIn(pattern) : []));
  const plain = optional.filter(({ pattern }) => !hasWildcards(pattern)).flatMap((one) => one.symbols);
  const all = chosen.flatMap((one) => one.symbols);
  return {
    ...request,
    globs: [...request.globs, ...optional.flatMap((one) => one.symbols), ...plainNames, ...inDebugInfo],
    ...(plain.length > 0 && { optional: [...plain, ...plainNames] }),
    ...(all.length > 0 && { virtualCalls: [...(options.virtualCalls ?? []), ...all] }),
  };
}

export function cppFunctionsAmong(symbols: Iterable<string>): CppSignature[] {
  const mangled = [...symbols].filter(isMangled);
  return mangled.length > 0 && findDemangler() ? signaturesOf(mangled) : [];
}
