// Mocks that serve only if the link turns out to lack the function: for what further sources call, and
// for what the unit calls without a declaration, as C89 allows.
import { basic, type Declaration, functionType, spelledParts } from "../../header/types.js";
import { findLibraries } from "../../mock/emit/libraries.js";
import { type CompiledUnit, readCompiledUnits } from "../../mock/select/called.js";
import type { Choice } from "../../mock/select/choose.js";
import { isSupportCall } from "../../mock/select/library-calls.js";
import type { Mock, Prototype } from "../../mock/select/model.js";
import { prototypeOf } from "../../mock/select/prototypes.js";
import { whyUnmockable } from "../../mock/select/signature.js";
import { unique } from "../../support/collections.js";
import { matcher } from "../../support/globs.js";
import { parseFlags, valuesOf } from "../../toolchain/flags/flags.js";
import { type Compilation, readSource, type TranslationUnit } from "../../toolchain/preprocess.js";
import type { BuiltObject } from "../objects/objects.js";

interface Suite {
  /** The unit's comes first. */
  units: TranslationUnit[];
  compiled: CompiledUnit;
  plain: BuiltObject;
  others: BuiltObject[];
  /** With the suite's libraries among its flags. */
  linking: Compilation;
  exclude: string[];
}

export interface SpareMocks {
  mocks: Mock[];
  /** The further sources whose types those need. */
  units: TranslationUnit[];
  /** The link names of those that are for the unit's own calls. */
  unprototyped: string[];
}

/** `choose` gives the ordinary mocks, for the functions that are left to it. */
export async function spareMocks(
  { units, compiled, plain, others, linking, exclude }: Suite,
  choose: (called: CompiledUnit["called"]) => Choice,
): Promise<{ chosen: Choice; spare: SpareMocks }> {
  const [unit] = units as [TranslationUnit];
  const declared = new Set(
    units.flatMap(({ declarations }) => [...declarations.values()].map(({ linkName }) => linkName)),
  );
  const isUndeclared = (name: string): boolean =>
    !declared.has(name) && !unit.unreadable.some(({ words }) => words.has(name));
  const undeclared = plain.needed.filter((name) => compiled.called.has(name) && isUndeclared(name));
  const lacking = await lackingAmong(
    [...undeclared, ...others.flatMap(({ needed }) => needed)],
    [plain, ...others],
    linking,
    exclude,
  );

  const unprototyped = undeclared.filter((name) => lacking.has(name));
  const chosen = choose(new Map([...compiled.called].filter(([name]) => !unprototyped.includes(name))));
  const spare: SpareMocks = { mocks: [], units: [], unprototyped };
  const taken = new Set(chosen.mocks.flatMap(({ declaration }) => [declaration.name, declaration.linkName]));
  const add = (prototype: Prototype): void => {
    taken.add(prototype.declaration.linkName);
    spare.mocks.push({ ...prototype, aliases: [], staysReal: true });
  };
  for (const name of unprototyped) add(implicitPrototype(name, unit));

  for (const other of others) {
    const names = other.needed.filter((name) => lacking.has(name) && !taken.has(name));
    for (const prototype of await prototypesFor(names, other, unit, linking)) {
      if (taken.has(prototype.declaration.name) || whyUnmockable(prototype.type)) continue;
      add(prototype);
      if (prototype.origin !== unit)
        spare.units = unique([...spare.units, prototype.origin as TranslationUnit]);
    }
  }
  return { chosen, spare };
}

/** Those that no object defines, and no library that we can look into. */
async function lackingAmong(
  names: string[],
  objects: BuiltObject[],
  linking: Compilation,
  exclude: string[],
): Promise<Set<string>> {
  const defined = new Set(objects.flatMap((object) => object.defined));
  const isExcluded = matcher(exclude);
  const isOurs = (name: string): boolean => /^(main$|objmock|_GLOBAL_OFFSET_TABLE_$)/.test(name);
  const open = unique(names).filter(
    (name) => !defined.has(name) && !isExcluded(name) && !isSupportCall(name) && !isOurs(name),
  );
  const { provided, sharedMath } = await findLibraries(linking, open);
  return new Set(open.filter((name) => !provided.has(name) && !sharedMath.has(name)));
}

/** The unit's declaration is preferred, so that the test sees no more of the other source's headers than it must. */
async function prototypesFor(
  names: string[],
  other: BuiltObject,
  unit: TranslationUnit,
  linking: Compilation,
): Promise<Prototype[]> {
  if (names.length === 0) return [];
  const source = other.source.endsWith(".c")
    ? await readSource(other.source, { ...linking, flags: other.flags })
    : undefined;
  const hasLibraries = valuesOf(parseFlags(linking.flags), "-l").length > 0;
  const prototypes: Prototype[] = [];
  let called: CompiledUnit["called"] | undefined;

  for (const name of names) {
    const [found] = [unit, source].flatMap((origin) => {
      const declaration = [...(origin?.declarations.values() ?? [])].find(
        ({ linkName, isStatic }) => linkName === name && !isStatic,
      );
      return declaration ? [{ declaration, origin: origin! }] : [];
    });
    if (!found) {
      called ??= (await readCompiledUnits([other.object], false))[0]!.called;
      if (called.has(name)) prototypes.push(implicitPrototype(name, unit));
      continue;
    }
    const prototype = prototypeOf(found.declaration, found.origin);
    // A shared library may well have what a system header declares.
    if (!prototype || (hasLibraries && found.declaration.token.inclusion.isSystem)) continue;
    const needsTypes = spelledParts(prototype.type).some(
      ({ kind }) => kind === "typedef" || kind === "tagged",
    );
    prototypes.push(needsTypes ? prototype : { ...prototype, origin: unit });
  }
  return prototypes;
}

/** C89 takes a function that nothing declares for `int f()`. */
function implicitPrototype(name: string, unit: TranslationUnit): Prototype {
  const type = { ...functionType(basic("int"), []), hasPrototype: false };
  const flags = { isStatic: false, isDefined: false, isInline: false, neverReturns: false };
  const declaration: Declaration = { name, linkName: name, type, file: unit.main.path, line: 1, ...flags };
  return { declaration, type, origin: unit };
}
