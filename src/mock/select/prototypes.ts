// Finds the prototype for a symbol: in the sources and headers, and else in debug information.
import type { SourceDeclaration } from "../../header/parse.js";
import { type Declaration, functionTypeOf } from "../../header/types.js";
import { groupBy, remembered } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { CompiledUnit } from "./called.js";
import type { Origin, Prototype } from "./model.js";

export class Prototypes {
  private readonly byLinkName = new Map<TranslationUnit, Map<string, SourceDeclaration[]>>();
  private readonly usedWords = new Map<TranslationUnit, Set<string>>();
  private readonly sources = new Map<CompiledUnit, TranslationUnit | undefined>();

  constructor(
    private readonly units: TranslationUnit[],
    private readonly compiled: CompiledUnit[],
  ) {}

  /** Every C name of the symbol, the one that the source most likely used first. */
  find(linkName: string, isStatic: boolean, caller: CompiledUnit): Prototype[] {
    const own = this.sourceOf(caller);
    const matches = (declaration: Declaration): boolean => declaration.isStatic === isStatic;
    const inUnit = (unit: TranslationUnit): Prototype[] =>
      this.namesOf(linkName, unit)
        .filter(matches)
        .flatMap((declaration) => prototypeOf(declaration, unit) ?? []);
    const inDebug = ({ debug }: CompiledUnit): Prototype[] => {
      const declaration = debug?.find(linkName);
      const prototype = declaration && matches(declaration) ? prototypeOf(declaration, debug!) : undefined;
      return prototype ? [prototype] : [];
    };

    // Another source's static of the same name is another function. One from a header is not.
    const others = this.units.filter((unit) => unit !== own).map(inUnit);
    const isFromHeader = ([first]: Prototype[]): boolean =>
      (first?.declaration as SourceDeclaration | undefined)?.definition?.inclusion.parent !== undefined;
    const candidates = [
      own ? inUnit(own) : [],
      ...(isStatic ? others.filter(isFromHeader) : others),
      inDebug(caller),
      ...(isStatic ? [] : this.compiled.filter(({ defined }) => defined.has(linkName)).map(inDebug)),
    ].filter((found) => found.length > 0);
    return candidates.find(([first]) => first!.type.hasPrototype) ?? candidates[0] ?? [];
  }

  namesOf(linkName: string, unit: TranslationUnit): SourceDeclaration[] {
    const index = remembered(this.byLinkName, unit, () =>
      groupBy(unit.declarations.values(), (found) => found.linkName),
    );
    const rank = ({ name }: Declaration): number =>
      (name.startsWith("_") ? 4 : 0) +
      (this.wordsUsedIn(unit).has(name) ? 0 : 2) +
      (name === linkName ? 1 : 0);
    return (index.get(linkName) ?? []).toSorted((a, b) => rank(a) - rank(b));
  }

  /** The source that defines the most of the unit's functions, if any does. */
  sourceOf(compiled: CompiledUnit): TranslationUnit | undefined {
    return remembered(this.sources, compiled, () => {
      const score = (unit: TranslationUnit): number =>
        [...unit.declarations.values()].filter(
          ({ definition, linkName }) => definition && compiled.defined.has(linkName),
        ).length;
      const scored = this.units.filter(({ source }) => source).map((unit) => ({ unit, score: score(unit) }));
      const [best] = scored.sort((a, b) => b.score - a.score);
      // Sharing a `static inline` or a helper's name does not make it the source.
      const hasGlobal = (unit: TranslationUnit): boolean =>
        [...unit.declarations.values()].some(
          (found) => found.definition && !found.isStatic && compiled.defined.has(found.linkName),
        );
      return best && best.score > 0 && (hasGlobal(best.unit) || this.compiled.length === 1)
        ? best.unit
        : undefined;
    });
  }

  wordsUsedIn(unit: TranslationUnit): Set<string> {
    return remembered(this.usedWords, unit, () => wordsInBodies([...unit.declarations.values()]));
  }

  /** An unreadable declaration is an error only here, when a mock needs it. */
  refuseIfUnreadable(name: string): void {
    const found = this.units.flatMap(({ unreadable }) => unreadable).find(({ words }) => words.has(name));
    if (!found) return;
    const remedy = `check that the compiler accepts it with these flags, or leave it out with --exclude ${name}`;
    throw new Refusal(
      `cannot read the declaration of ${name}: ${found.reason}`,
      remedy,
      `${found.file}:${found.line}`,
    );
  }
}

export function prototypeOf(declaration: Declaration, origin: Origin): Prototype | undefined {
  const type = functionTypeOf(declaration);
  return type && { declaration, type, origin };
}

/** The words in the bodies of those functions that the user wrote. */
export function wordsInBodies(declarations: SourceDeclaration[]): Set<string> {
  const written = declarations.filter(({ definition }) => definition && !definition.inclusion.isSystem);
  return new Set(written.flatMap(({ body }) => body.map(({ text }) => text.replace(/^__builtin_/, ""))));
}
