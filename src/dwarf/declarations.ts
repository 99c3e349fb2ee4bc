// The functions and variables that debug information describes, as if a header had declared them.
import { promoted } from "../header/parse.js";
import type { CType, Declaration } from "../header/types.js";
import { AT, LANGUAGE_ASSEMBLY, TAG } from "./constants.js";
import type { Entry } from "./entry.js";
import type { DebugFacts } from "./facts.js";
import { DebugTypes, UnknownType } from "./types.js";

export class DebugDeclarations {
  readonly types: DebugTypes;
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly debug: DebugFacts) {
    this.types = new DebugTypes(debug);
    for (const entry of debug.entries) {
      const isVariable = entry.tag === TAG.variable && entry.parent?.tag === TAG.compileUnit;
      const name = isVariable || entry.tag === TAG.subprogram ? debug.nameOf(entry) : undefined;
      if (!name || !this.isDescribed(entry.origin)) continue;
      // A definition has the names of the parameters, and tells a static from an external function.
      if (!this.entries.has(name) || this.entries.get(name)!.flag(AT.declaration))
        this.entries.set(name, entry);
    }
    // Of a function with a version for each CPU, clang describes only the versions: `sum.avx2`, `sum.default`.
    for (const [name, entry] of [...this.entries]) {
      const plain = /^(.+)\.default(\.\d+)?$/.exec(name)?.[1];
      if (plain && !this.entries.has(plain)) this.entries.set(plain, entry);
    }
  }

  get linkNames(): string[] {
    return [...this.entries.keys()];
  }

  find(name: string): Declaration | undefined {
    const found = this.entries.get(name);
    const type = found && this.typeOf(found.origin);
    if (!found || !type) return undefined;
    const { origin } = found;
    return {
      name: origin.name ?? name,
      linkName: name,
      type,
      file: this.debug.fileOf(origin) ?? "",
      line: origin.number(AT.declLine) ?? 0,
      isStatic: !origin.flag(AT.external),
      isDefined: !found.flag(AT.declaration),
      isInline: false,
      neverReturns: origin.flag(AT.noreturn),
    };
  }

  /** gcc lists the built-ins that it calls, and with -g1 every function, by name alone. */
  private isDescribed(entry: Entry): boolean {
    if (entry.unit.root.number(AT.language) === LANGUAGE_ASSEMBLY || entry.name?.startsWith("__builtin_"))
      return false;
    return (
      entry.has(AT.type) ||
      entry.flag(AT.prototyped) ||
      (this.debug.hasTypes(entry.unit) && !entry.flag(AT.declaration))
    );
  }

  private typeOf(entry: Entry): CType | undefined {
    try {
      const type = this.types.typeOf(entry);
      if (type.kind !== "function" || entry.flag(AT.prototyped)) return type;
      return {
        ...type,
        parameters: type.parameters.map((parameter) => ({ ...parameter, type: promoted(parameter.type) })),
      };
    } catch (error) {
      if (error instanceof UnknownType) return undefined;
      throw error;
    }
  }
}
