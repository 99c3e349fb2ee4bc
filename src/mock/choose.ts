// Decides which functions get a mock.
import { remembered } from "../collections.js";
import { Refusal } from "../errors.js";
import { matcher } from "../globs.js";
import type { TranslationUnit } from "../header/preprocess.js";
import { declare } from "../header/print.js";
import { plainNameOf } from "../wrap/names.js";
import type { CompiledUnit } from "./called.js";
import { fileOf, type Inputs } from "./inputs.js";
import { BUILT_IN, isSupportCall, MEMORY_FUNCTIONS, SUBSTITUTES } from "./library-calls.js";
import type { Mock, Prototype, Warning } from "./model.js";
import { prototypeOf, Prototypes, wordsInBodies } from "./prototypes.js";
import { whyUnmockable } from "./signature.js";

export interface Filters {
  only?: string[] | undefined;
  exclude?: string[] | undefined;
}

export interface Choice {
  mocks: Mock[];
  warnings: Warning[];
}

const CFLAGS = "compile with the flags that `objmock cflags` prints";

export function chooseMocks(
  inputs: Inputs,
  compiled: CompiledUnit[],
  hasObjects: boolean,
  filters: Filters,
): Choice {
  const chooser = new Chooser(inputs, compiled, filters);
  for (const unit of compiled) chooser.addCalledBy(unit);
  if (!hasObjects) for (const unit of inputs.units) chooser.addDeclaredIn(unit);
  return chooser.finish();
}

class Chooser {
  private readonly mocks = new Map<string, Mock>();
  private readonly cNames = new Set<string>();
  private readonly warnings = new Map<string, Warning>();
  private readonly prototypes: Prototypes;
  private readonly only: string[];
  private readonly isListed: (name: string) => boolean;
  private readonly isExcluded: (name: string) => boolean;

  constructor(
    private readonly inputs: Inputs,
    compiled: CompiledUnit[],
    { only = [], exclude = [] }: Filters,
  ) {
    this.prototypes = new Prototypes(inputs.units, compiled);
    this.only = only;
    this.isListed = matcher(only.length > 0 ? only : ["*"]);
    this.isExcluded = matcher(exclude);
  }

  addCalledBy(unit: CompiledUnit): void {
    const source = this.prototypes.sourceOf(unit);
    const words = source && this.prototypes.wordsUsedIn(source);
    for (const [linkName, { isStatic, neverReturns }] of unit.called) {
      const isFortified =
        linkName.endsWith("_chk") && !words?.has(linkName) && plainNameOf(linkName) !== undefined;
      const name = isFortified ? plainNameOf(linkName)! : linkName;
      // A stub for the copy in a struct assignment would break the assignment.
      const isImplied = MEMORY_FUNCTIONS.has(name) && words !== undefined && !words.has(name);
      if ((isSupportCall(linkName) || isImplied) && !this.only.includes(name)) continue;

      const found = this.prototypes.find(name, isStatic, unit);
      if (!this.isWanted([linkName, name, ...found.map(({ declaration }) => declaration.name)])) continue;
      const publicNames = found.filter(
        ({ declaration }, index) => index === 0 || !declaration.name.startsWith("_"),
      );
      const mock =
        found.length > 0 ? this.add(publicNames, unit.file) : this.noteMissing(name, isStatic, unit.file);
      if (mock && neverReturns) mock.declaration = { ...mock.declaration, neverReturns };
      if (mock && isFortified) this.addFortified(mock, linkName, unit.file);
    }
    if (source) this.addReplacedBuiltIns(unit, source);
  }

  addDeclaredIn(unit: TranslationUnit): void {
    const { headers } = this.inputs;
    const named = new Map<string, boolean>();
    const isNamed = (file: string): boolean =>
      remembered(named, file, () =>
        headers.size > 0 ? headers.has(fileOf(unit, file)) : file === unit.main.path,
      );
    const isInScope = (files: Iterable<string>): boolean => this.only.length > 0 || [...files].some(isNamed);

    for (const { name, linkName, files } of unit.declarations.values()) {
      if (!isInScope(files) || !this.isWanted([name, linkName]) || name === "main" || this.cNames.has(name))
        continue;
      const names = this.prototypes
        .namesOf(linkName, unit)
        .filter((found) => isInScope(found.files) && this.isWanted([found.name, linkName]));
      const found = names.flatMap((declaration) => prototypeOf(declaration, unit) ?? []);
      const mock = found.length > 0 ? this.add(found, names[0]!.file) : undefined;
      if (!mock) continue;
      mock.staysReal = isSupportCall(linkName) && !this.only.includes(name);
      const isWrapped = names[0]!.body.some(
        ({ text }) => text.replace(/^__builtin_/, "") === `__${name}_chk`,
      );
      if (isWrapped && !mock.type.variadic) mock.fortified = `__${name}_chk`;
    }
    for (const { file, words } of unit.unreadable) {
      const declared = [...words].find(
        (word, index, all) =>
          all[index + 1] === "(" && /^[a-z]\w*$/i.test(word) && !unit.declarations.has(word),
      );
      if (declared && isInScope([file]) && this.isWanted([declared]))
        this.prototypes.refuseIfUnreadable(declared);
    }
  }

  finish(): Choice {
    for (const name of this.only.filter((text) => /^\w+$/.test(text))) {
      if (this.cNames.has(name) || this.mocks.has(name) || this.isExcluded(name)) continue;
      this.prototypes.refuseIfUnreadable(name);
      this.warn(
        "objmock",
        `--only ${name} matches no function that can be mocked`,
        "check its spelling, and that the files call or declare it",
      );
    }
    // A variant with a mock of its own needs no way to the plain one.
    for (const mock of this.mocks.values())
      if (this.mocks.has(mock.fortified ?? "")) mock.fortified = undefined;
    const byName = (a: Mock, b: Mock): number => (a.declaration.name < b.declaration.name ? -1 : 1);
    return { mocks: [...this.mocks.values()].sort(byName), warnings: [...this.warnings.values()] };
  }

  private add([first, ...aliases]: Prototype[], file: string): Mock | undefined {
    const { name, linkName } = first!.declaration;
    const existing = this.mocks.get(linkName);
    if (existing) return this.checkSame(existing, first!, file);

    const reason = this.cNames.has(name)
      ? "another function has the same C name"
      : whyUnmockable(first!.type);
    if (reason) {
      this.warn(
        file,
        `${name} gets no mock: ${reason}`,
        `pass a --header or --source that completes its types, or --exclude ${name}`,
      );
      return undefined;
    }
    const mock = {
      ...first!,
      aliases: aliases.filter(
        ({ declaration, type }) => !this.cNames.has(declaration.name) && !whyUnmockable(type),
      ),
    };
    for (const { declaration } of [mock, ...mock.aliases]) this.cNames.add(declaration.name);
    this.mocks.set(linkName, mock);
    return mock;
  }

  /** Statics of one name in two files would share a mock, which is only safe if they share a type. */
  private checkSame(mock: Mock, other: Prototype, file: string): Mock {
    const spelling = ({ type }: Prototype): string =>
      declare({ ...type, parameters: type.parameters.map((p) => ({ ...p, name: undefined })) });
    const { name, isStatic } = mock.declaration;
    if ((!isStatic && !other.declaration.isStatic) || spelling(mock) === spelling(other)) return mock;
    throw new Refusal(
      `its ${name} has another type than the ${name} in ${mock.declaration.file}, so one mock cannot serve both`,
      `generate mocks for one of the files at a time, or leave it out with --exclude ${name}`,
      file,
    );
  }

  private addFortified(mock: Mock, linkName: string, file: string): void {
    const { name } = mock.declaration;
    if (!mock.type.variadic) mock.fortified = linkName;
    else
      this.warn(
        file,
        `_FORTIFY_SOURCE made calls of ${name} into calls of ${linkName}, which miss its mock`,
        CFLAGS,
      );
  }

  /** The compiled code has no trace of these calls, so only the source can show that they are gone. */
  private addReplacedBuiltIns(unit: CompiledUnit, source: TranslationUnit): void {
    const compiled = [...source.declarations.values()].filter(
      ({ linkName }) => unit.defined.has(linkName) || unit.called.has(linkName),
    );
    const words = wordsInBodies(compiled);
    const substitutes = [...unit.called.keys()].filter(
      (name) => !words.has(name) && Object.hasOwn(SUBSTITUTES, name),
    );
    for (const name of [...words].filter((word) => BUILT_IN.test(word) && this.isWanted([word]))) {
      const [found] = this.prototypes.find(name, false, unit);
      const used = substitutes.filter((substitute) => SUBSTITUTES[substitute]!.includes(name));
      const isCalled = unit.called.has(name) || unit.called.has(`__${name}_chk`);
      if (!found || (isCalled && used.length === 0) || !this.add([found], unit.file)) continue;
      const what =
        used.length > 0
          ? `made calls of ${name} into calls of ${used.join(" and ")}`
          : `left no call of ${name}`;
      this.warn(
        unit.file,
        `the compiler ${what}, so its mock will miss them`,
        `compile with -fno-builtin, which \`objmock cflags\` includes`,
      );
    }
  }

  private noteMissing(name: string, isStatic: boolean, file: string): undefined {
    this.prototypes.refuseIfUnreadable(name);
    const remedy = isStatic
      ? "pass its source with --source FILE.c, or compile with -g"
      : "pass the header that declares it with --header FILE.h, or the source with --source FILE.c";
    if (this.only.includes(name)) throw new Refusal(`${name} has no prototype`, remedy, file);
    this.warn(file, `${name} has no prototype, so it gets no mock and its calls stay real`, remedy);
    return undefined;
  }

  private isWanted(names: string[]): boolean {
    return names.some(this.isListed) && !names.some(this.isExcluded);
  }

  private warn(file: string, message: string, remedy: string): void {
    this.warnings.set(message, this.warnings.get(message) ?? { file, message, remedy });
  }
}
