// Decides which functions get a mock.
import { plainNameOf } from "../../analysis/program/names.js";
import { typesDisagree } from "../../header/compare.js";
import { declare } from "../../header/print.js";
import { remembered } from "../../support/collections.js";
import { Refusal } from "../../support/errors.js";
import { matcher } from "../../support/globs.js";
import { probablyMeant } from "../../support/typos.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Warning, WarningCode } from "../../warnings/codes.js";
import type { CompiledUnit } from "./called.js";
import { fileOf, type Inputs } from "./inputs.js";
import { isSupportCall, MEMORY_FUNCTIONS } from "./library-calls.js";
import { isTranslationUnit, type Mock, type Prototype } from "./model.js";
import { prototypeOf, Prototypes } from "./prototypes.js";
import { whyUnmockable } from "./signature.js";
import { vanishedCalls } from "./vanished-calls.js";

export interface Filters {
  only?: string[] | undefined;
  exclude?: string[] | undefined;
  /** Mock the memcpy and memset that the compiler adds too. */
  impliedCalls?: boolean;
  /** Mock these too, though the language needs them to work. */
  helpers?: string[];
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
    private readonly filters: Filters,
  ) {
    const { only = [], exclude = [] } = filters;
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
      const isImplied =
        !this.filters.impliedCalls && MEMORY_FUNCTIONS.has(name) && words !== undefined && !words.has(name);
      const isAskedFor = this.only.includes(name) || this.filters.helpers?.includes(name);
      if ((isSupportCall(linkName) || isImplied) && !isAskedFor) continue;

      const found = this.prototypes.find(name, isStatic, unit);
      if (!this.isWanted([linkName, name, ...found.map(({ declaration }) => declaration.name)])) continue;
      const publicNames = found.filter(
        ({ declaration }, index) => index === 0 || !declaration.name.startsWith("_"),
      );
      const mock =
        found.length > 0
          ? this.add(
              publicNames.map((prototype) => underMockName(prototype, unit)),
              unit.file,
            )
          : this.noteMissing(name, isStatic, unit.file);
      if (mock) this.compareWithDebugInfo(found[0]!, unit);
      if (mock && neverReturns) mock.declaration = { ...mock.declaration, neverReturns };
      if (mock && isFortified) this.addFortified(mock, linkName, unit.file);
    }
    if (source) this.addVanished(unit, source);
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
    for (const { file, functionName: name } of unit.unreadable) {
      if (name && !unit.declarations.has(name) && isInScope([file]) && this.isWanted([name]))
        this.prototypes.refuseIfUnreadable(name);
    }
  }

  finish(): Choice {
    for (const name of this.only.filter((text) => /^\w+$/.test(text))) {
      if (this.cNames.has(name) || this.mocks.has(name) || this.isExcluded(name)) continue;
      this.prototypes.refuseIfUnreadable(name);
      const meant = probablyMeant(
        name,
        this.inputs.units.flatMap(({ declarations }) => [...declarations.keys()]),
      );
      this.warn(
        "unknown-name",
        "objmock",
        `--only ${name} matches no function that can be mocked`,
        meant ? `did you mean ${meant}?` : "check its spelling, and that the files call or declare it",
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
        "no-mock",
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
    if (!isStatic && !other.declaration.isStatic) return mock;
    const remedy = `first give one another name: wrap-internal-symbols --rename ${name}=NEW_NAME ${file}`;
    if (spelling(mock) === spelling(other)) {
      const message = `its ${name} shares a mock with the one in ${mock.declaration.file}, which cannot pass through to both`;
      if (mock.declaration.file !== other.declaration.file) this.warn("shared-mock", file, message, remedy);
      return mock;
    }
    throw new Refusal(
      `its ${name} has another type than the ${name} in ${mock.declaration.file}, so one mock cannot serve both`,
      remedy,
      file,
    );
  }

  private addFortified(mock: Mock, linkName: string, file: string): void {
    const { name } = mock.declaration;
    if (!mock.type.variadic) mock.fortified = linkName;
    else
      this.warn(
        "fortified-call",
        file,
        `_FORTIFY_SOURCE made calls of ${name} into calls of ${linkName}, which miss its mock`,
        CFLAGS,
      );
  }

  /** Their functions get a mock all the same, so that the test compiles and the warning explains it. */
  private addVanished(unit: CompiledUnit, source: TranslationUnit): void {
    for (const { declaration, code, message, remedy } of vanishedCalls(unit, source)) {
      const isWanted = this.isWanted([declaration.name, declaration.linkName]);
      if (isWanted && this.add([underMockName(prototypeOf(declaration, source)!, unit)], unit.file))
        this.warn(code, unit.file, message, remedy);
    }
  }

  /** `--source` with other flags than the object had gives mocks of the wrong types. */
  private compareWithDebugInfo({ declaration, type, origin }: Prototype, unit: CompiledUnit): void {
    const compiled =
      isTranslationUnit(origin) && unit.defined.has(declaration.linkName)
        ? unit.debug?.find(declaration.linkName)
        : undefined;
    if (!compiled || !typesDisagree(type, compiled.type)) return;
    const message = `${declaration.name} has other types in its debug information than in ${declaration.file}, so its mock would be wrong`;
    this.warn(
      "other-types",
      unit.file,
      message,
      "pass the -D and -I flags that it was compiled with after `--`, or compile it again",
    );
  }

  private noteMissing(name: string, isStatic: boolean, file: string): undefined {
    this.prototypes.refuseIfUnreadable(name);
    const remedy = isStatic
      ? "pass its source with --source FILE.c, or compile with -g"
      : "pass the header that declares it with --header FILE.h, or the source with --source FILE.c";
    if (this.only.includes(name)) throw new Refusal(`${name} has no prototype`, remedy, file);
    this.warn(
      "no-prototype",
      file,
      `${name} has no prototype, so it gets no mock and its calls stay real`,
      remedy,
    );
    return undefined;
  }

  private isWanted(names: string[]): boolean {
    return names.some(this.isListed) && !names.some(this.isExcluded);
  }

  private warn(code: WarningCode, file: string, message: string, remedy: string): void {
    this.warnings.set(message, this.warnings.get(message) ?? { code, file, message, remedy });
  }
}

function underMockName(prototype: Prototype, unit: CompiledUnit): Prototype {
  const { declaration } = prototype;
  const name = unit.mockNameOf(declaration.linkName);
  return name === declaration.linkName
    ? prototype
    : { ...prototype, declaration: { ...declaration, name, linkName: name } };
}
