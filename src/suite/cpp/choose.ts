// Which of a C++ unit's functions get mocks.
import { functionsMeant } from "../../cpp/patterns.js";
import { type CppFunction, pathOf, startsReal } from "../../mock/cpp/functions.js";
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

/**
 * The test has the mock's path. After `auto &motor = objmock.plant.Motor`, or a macro with the start of a path,
 * any word may go on from there.
 */
function namesIn({ code, namesOfMocks }: TestText): (found: CppFunction) => boolean {
  const words = new Set(code.match(/[\w$]+/g));
  const chains = [...code.matchAll(/[\w$]+(?:\s*\.\s*[\w$]+)*/g)].map(([chain]) => chain.split(/\s*\.\s*/));
  const steps = new Set(
    chains.flatMap((chain) => chain.slice(1).map((word, index) => `${chain[index]}.${word}`)),
  );
  for (const name of namesOfMocks) steps.add(`objmock.${name}`);
  const macros = code.match(/^[ \t]*#[ \t]*define(?:.*\\\r?\n)*.*objmock.*/gm) ?? [];
  const openEnds = new Set([
    ...[...code.matchAll(/=\s*&?\s*(?:[\w$]+\s*\.\s*)+([\w$]+)\s*;|=\s*(objmock)\s*;/g)].map(
      ([, last, root]) => last ?? root,
    ),
    ...macros.flatMap((macro) => macro.match(/[\w$]+/g) ?? []),
  ]);
  return (found) =>
    ["objmock", ...pathOf(found)].every(
      (part, index, all) =>
        index === 0 ||
        steps.has(`${all[index - 1]}.${part}`) ||
        (openEnds.has(all[index - 1]) && words.has(part)),
    );
}
