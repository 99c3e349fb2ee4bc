// Which C++ functions a user means by a name, a glob or a signature.
import { matcher } from "../support/globs.js";
import { shortened } from "./demangle.js";
import { type CppSignature, parseSignature, qualifiedName, withoutArguments } from "./signature.js";

/** The other spellings of the types that a demangler names. */
const SYNONYMS: [RegExp, string][] = [
  [/\b(long|short) int\b/g, "$1"],
  [/\bunsigned\b(?! (int|char|short|long|__int128)\b)/g, "unsigned int"],
  [/\b(struct|class|enum|union) /g, ""],
  [/\b(\d+)[ul]+\b/g, "$1"],
  [/\bstd::basic_([io]+stream)<char, ?std::char_traits<char> ?>/g, "std::$1"],
];

/** It could not be the name of a C function, nor a glob for those. */
export function isCppPattern(text: string): boolean {
  return /^(?!\[\[:)(.*::|operator\b\W|[\w ]+[<(])/.test(text);
}

/** The stars in a signature or in `operator*` are no wildcards. */
export function hasWildcards(pattern: string): boolean {
  return !signatureIn(pattern) && /[*?[]/.test(pattern.replace(/operator\b.*|<.*>/, ""));
}

/** A name means every overload and every instance of a template. A signature means one. */
export function functionsMeant(pattern: string, functions: CppSignature[]): CppSignature[] {
  const signature = signatureIn(pattern);
  const written = signature ? qualifiedName(signature) : pattern.replaceAll("(anonymous namespace)::", "");
  const name = canonical(written.replace(/^::/, ""));
  const isMeant = hasWildcards(pattern) ? matcher([name]) : (other: string): boolean => other === name;
  const named = functions.filter((found) => !found.isLocal && namesOf(found).map(canonical).some(isMeant));
  if (!signature) return named;

  const overloads = named.filter((found) => parametersOf(found) === parametersOf(signature));
  const exact = overloads.filter(({ qualifiers }) => qualifiers === signature.qualifiers);
  // If nothing else tells two overloads apart, `const` may be left out.
  return exact.length > 0 || signature.qualifiers !== "" ? exact : overloads;
}

/** The pattern without its parameters. */
export function nameIn(pattern: string): string {
  const signature = signatureIn(pattern);
  return signature ? qualifiedName(signature) : pattern;
}

export function plainName({ scope, name }: CppSignature): string {
  return [...scope, name].map(withoutArguments).join("::");
}

function namesOf(found: CppSignature): string[] {
  const withClassArguments = [...found.scope, withoutArguments(found.name)].join("::");
  return [plainName(found), withClassArguments, qualifiedName(found)];
}

function signatureIn(pattern: string): CppSignature | undefined {
  if (/operator\s*\(\)$/.test(pattern)) return undefined;
  const spaced = pattern
    .replace(/\s+\(/g, "(")
    .replaceAll("(anonymous namespace)::", "")
    .replace(/\)\s*(const)?\s*(volatile)?\s*(&*)\s*(noexcept)?$/, (_, ...words: string[]) =>
      [")", ...words.slice(0, 3).filter(Boolean)].join(" "),
    );
  return parseSignature(spaced);
}

function parametersOf({ parameters, isVariadic }: CppSignature): string {
  const types = parameters.map(canonical).filter((type) => type !== "void");
  return [...types, ...(isVariadic ? ["..."] : [])].join();
}

/** `const char *` and `char const*` come out the same. */
function canonical(text: string): string {
  const usual = SYNONYMS.reduce((result, [from, to]) => result.replace(from, to), shortened(text));
  const [, type, rest = ""] = /^const (.*?)([\s*&]*)$/s.exec(usual) ?? [];
  return (type === undefined ? usual : `${type} const${rest}`).replace(/\s+(?!\w)|(?<!\w)\s+/g, "");
}
