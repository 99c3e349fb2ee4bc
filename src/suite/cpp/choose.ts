// Which of a C++ unit's functions get mocks.
import { functionsMeant } from "../../cpp/patterns.js";
import { type CppFunction, pathOf, startsReal } from "../../mock/cpp/functions.js";
import type { TestText } from "../plan/test-text.js";
import type { Contents, CppUnit } from "./unit.js";

export interface Choice {
  functions: CppFunction[];
  /** The first symbols of those whose mocks the test names. */
  named: string[];
  /** The globs in `real` that match a function. */
  usedReal: string[];
}

/** The test names a mock that the unit's object does not explain, or one of a template, which it may use with other types. */
export function needsPreview(unit: CppUnit, text: TestText): boolean {
  const named = [...unit.functions, ...unit.declared].filter(namesIn(text));
  const paths = named.map((found) => `${pathOf(found).join(".")}.`);
  const written = [
    ...text.code.matchAll(/(?<![\w"<])objmock(?:\s*\.|_(?:returns|call|real|stop_after)\s*\()([\w$.\s]+)/g),
  ];
  const isKnown = (chain: string): boolean =>
    paths.some((path) => chain.startsWith(path) || path.startsWith(chain));
  return (
    named.some(
      ({ isSystem, scope, name }) => !isSystem && [...scope, name].some((part) => /\w</.test(part)),
    ) || !written.every(([, chain]) => isKnown(`${chain!.replace(/\s/g, "")}.`))
  );
}

/** Adds what a preview of the test has shown. */
export function withPreview(unit: CppUnit, preview: Contents | undefined): CppUnit {
  if (!preview) return unit;
  const known = new Set([...unit.functions, ...unit.declared].map(({ shown }) => shown));
  const isNew = ({ shown }: CppFunction): boolean => !known.has(shown);
  const classes = preview.classes.filter(({ name }) => !unit.classes.some((other) => other.name === name));
  return {
    ...unit,
    declared: [...unit.declared, ...preview.functions.filter(isNew), ...preview.declared.filter(isNew)],
    classes: [...unit.classes, ...classes],
    usedByTest: preview.functions.map(({ symbol }) => symbol),
  };
}

/** A function that starts real needs no mock until the test names it, or the program lacks it. */
export function chooseFunctions(unit: CppUnit, text: TestText, real: string[]): Choice {
  const isInText = namesIn(text);
  // An overload that the unit never uses must not make the test choose between it and the one that it does.
  const isUsed = (found: CppFunction): boolean => unit.usedByTest?.includes(found.symbol) ?? false;
  const usedPaths = new Set(
    [...unit.functions, ...unit.declared.filter(isUsed)].map((found) => pathOf(found).join()),
  );
  const isIdleOverload = (found: CppFunction): boolean =>
    usedPaths.has(pathOf(found).join()) &&
    unit.declared.includes(found) &&
    !isUsed(found) &&
    !virtuals.has(found.symbol) &&
    !new RegExp(`\\b${pathOf(found).at(-1)}\\s*\\.\\s*as\\b`).test(text.code);
  const isNamed = (found: CppFunction): boolean => isInText(found) && !isIdleOverload(found);
  const all = [...unit.functions, ...unit.declared];
  const lacking = new Set(unit.lacking);
  const virtuals = new Set(unit.classes.flatMap((found) => found.virtuals));
  const isLacking = ({ symbols }: CppFunction): boolean => symbols.some((symbol) => lacking.has(symbol));
  const wanted = [
    ...unit.functions.filter((found) => !startsReal(found) || isNamed(found) || isLacking(found)),
    ...unit.declared.filter(
      (found) => isNamed(found) || virtuals.has(found.symbol) || (isUsed(found) && !startsReal(found)),
    ),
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
