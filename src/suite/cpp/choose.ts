// Which of a C++ unit's functions get mocks.
import { functionsMeant, plainName } from "../../cpp/patterns.js";
import { type CppFunction, isStructor, pathOf, startsReal } from "../../mock/cpp/functions.js";
import type { TestText } from "../plan/test-text.js";
import type { CppUnit } from "./unit.js";

export interface Choice {
  functions: CppFunction[];
  /** The first symbols of those whose mocks the test names. */
  named: string[];
  /** The globs in `real` that match a function. */
  usedReal: string[];
}

/** A function that starts real needs no mock until the test names it, or the program lacks it. */
export function chooseFunctions(unit: CppUnit, text: TestText, real: string[]): Choice {
  const isInText = namesIn(text);
  // An overload that the unit never uses must not make the test choose between it and the one that it does.
  const usedPaths = new Set(unit.functions.map((found) => pathOf(found).join()));
  const isIdleOverload = (found: CppFunction): boolean =>
    usedPaths.has(pathOf(found).join()) &&
    unit.declared.includes(found) &&
    !virtuals.has(found.symbol) &&
    !new RegExp(`\\b${pathOf(found).at(-1)}\\s*\\.\\s*as\\b`).test(text.code);
  const isNamed = (found: CppFunction): boolean => isInText(found) && !isIdleOverload(found);
  const all = [...unit.functions, ...unit.declared];
  const lacking = new Set(unit.lacking);
  const virtuals = new Set(unit.classes.flatMap((found) => found.virtuals));
  const isLacking = ({ symbols }: CppFunction): boolean => symbols.some((symbol) => lacking.has(symbol));
  const wanted = [
    ...unit.functions.filter((found) => !startsReal(found) || isNamed(found) || isLacking(found)),
    ...unit.declared.filter((found) => isNamed(found) || virtuals.has(found.symbol)),
  ];
  const meant = real.map((glob) => [
    ...functionsMeant(glob, all),
    ...all.filter(({ symbols }) => symbols.includes(glob)),
  ]);
  const staysReal = new Set(meant.flat().map(({ symbol }) => symbol));
  const functions = wanted.filter(({ symbol }) => !staysReal.has(symbol));
  return {
    functions,
    named: functions.filter(isNamed).map(({ symbol }) => symbol),
    usedReal: real.filter((_, index) => meant[index]!.length > 0),
  };
}

/** The test has each part of the mock's path, and the last one after a dot where it calls nothing. */
function namesIn({ code, namesOfMocks }: TestText): (found: CppFunction) => boolean {
  const words = new Set(code.match(/[\w$]+/g));
  const members = [...code.matchAll(/\.\s*([\w$]+)(?![\w$]|\s*\()/g)].map(([, name]) => name!);
  const ends = new Set([...members, ...namesOfMocks]);
  return (found) => {
    const parts = pathOf(found);
    return ends.has(parts.at(-1)!) && parts.every((part) => words.has(part));
  };
}

/** Its second form has a further parameter, which no source shows. */
export function buildsVirtualBase(found: CppFunction, { classes }: Pick<CppUnit, "classes">): boolean {
  const owner = plainName(found).replace(/::[^:]*$/, "");
  const withoutArguments = (name: string): string =>
    name.includes("<") ? withoutArguments(name.replace(/<[^<>]*>|<[^>]*$/, "")) : name;
  return (
    isStructor(found) &&
    classes.some(({ name, hasVirtualBase }) => hasVirtualBase && withoutArguments(name) === owner)
  );
}
