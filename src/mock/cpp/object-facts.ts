// What a C++ object's symbols and debug information say about its functions and classes.
import { hasVirtualBase, hidesCopyConstructor, isClass, scopeOf } from "../../dwarf/classes.js";
import { AT, TAG } from "../../dwarf/constants.js";
import type { Entry } from "../../dwarf/entry.js";
import { DebugFacts } from "../../dwarf/facts.js";
import { SHN, STT } from "../../elf/constants.js";
import { type ElfObject, type ElfSymbol, sectionOf } from "../../elf/model.js";
import { Image } from "../../wrap/object/read/image.js";

export interface ClassFacts {
  /** With its namespaces, as the debug information spells it. */
  name: string;
  /** The symbols of the functions that it declares. clang gives none for constructors and destructors. */
  members: string[];
  virtuals: string[];
  hasVirtualDestructor: boolean;
  hasVirtualBase: boolean;
  hidesCopyConstructor: boolean;
}

export class ObjectFacts {
  private readonly image: Image;
  private readonly debug: DebugFacts;

  constructor(readonly object: ElfObject) {
    this.image = new Image(object);
    this.debug = new DebugFacts(this.image.debugSections, { sourceNameOf: (name) => name });
  }

  get functions(): ElfSymbol[] {
    return this.object.symbols.filter((symbol) => symbol.type === STT.FUNC && sectionOf(symbol));
  }

  /** Where its text is. A thunk has none. */
  fileOf(symbol: ElfSymbol): string | undefined {
    return this.debug.rowAt(this.image.addressOf(symbol)!)?.file;
  }

  /** Those that were inlined may have no symbol left. */
  get inlined(): string[] {
    return this.debug.inlinedCalls().map(({ callee }) => callee);
  }

  get needed(): string[] {
    return this.object.symbols.filter(({ section }) => section === SHN.UNDEF).map(({ name }) => name);
  }

  /** `isWanted` gets the outermost name. */
  classes(isWanted: (name: string) => boolean): ClassFacts[] {
    return this.debug.entries.flatMap((entry) => {
      if (!isClass(entry) || entry.flag(AT.declaration) || !entry.origin.name) return [];
      const parts = [...scopeOf(entry.origin), entry.origin.name];
      if (!isWanted(parts[0]!.replace(/<.*/, ""))) return [];
      const functions = entry.childrenWith(TAG.subprogram).filter((member) => !member.flag(AT.artificial));
      const isDestructor = ({ name }: Entry): boolean => name?.startsWith("~") ?? false;
      const isVirtual = (member: Entry): boolean => member.flag(AT.virtuality);
      const plain = functions.filter(
        (member) => !isDestructor(member) && member.name !== parts.at(-1)!.replace(/<.*/, ""),
      );
      return {
        name: parts.join("::"),
        members: functions.flatMap((member) =>
          plain.includes(member) ? (symbolOf(member) ?? []) : formsOf(symbolOf(member)),
        ),
        virtuals: plain.filter(isVirtual).flatMap((member) => symbolOf(member) ?? []),
        hasVirtualDestructor: functions.filter(isDestructor).some(isVirtual),
        hasVirtualBase: hasVirtualBase(entry),
        hidesCopyConstructor: hidesCopyConstructor(entry),
      };
    });
  }
}

function symbolOf(entry: Entry): string | undefined {
  return entry.string(AT.linkageName) ?? entry.string(AT.mipsLinkageName);
}

/** gcc declares a constructor as C4, which stands for the two that it compiles: C1 and C2. */
function formsOf(symbol: string | undefined): string[] {
  const unified = /(?<=[CD])4(?=[EIB])/;
  return symbol && unified.test(symbol) ? ["1", "2"].map((form) => symbol.replace(unified, form)) : [];
}
