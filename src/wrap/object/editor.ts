// Carries out the decisions on an ELF object.
import type { Code, Label } from "../../../arch/common/code.js";
import { type Problem, problem } from "../../analysis/hazards/problems.js";
import { addedName } from "../../analysis/program/names.js";
import type { AddressUse, CodeBlock, Instruction, ProgramSymbol } from "../../analysis/program/program.js";
import { canGrow, OWN_SECTION, POINTER_SECTION } from "../../analysis/program/section-roles.js";
import { SHF, SHN, SHT, STB, STT, STV } from "../../elf/constants.js";
import {
  addSection,
  addSymbol,
  appendBytes,
  markAddressSignificant,
  removeUnusedSymbols,
  renameSymbol,
  replaceSymbol,
} from "../../elf/edit.js";
import { type ElfObject, type ElfSymbol, findSection, type Section } from "../../elf/model.js";
import { remembered } from "../../support/collections.js";
import type { BranchRedirect, Editor } from "../plan/editor.js";
import { Patcher } from "./patcher.js";
import type { ObjectInstruction } from "./read/decode.js";
import type { ObjectAddressUse, ObjectProgram } from "./read/read-program.js";
import { ShortBranches } from "./short-branches.js";
import { UnwindTables } from "./unwind.js";

export class ObjectEditor implements Editor {
  hasChanges = false;
  private readonly object: ElfObject;
  private readonly patcher: Patcher;
  private readonly unwind: UnwindTables;
  private readonly globals: Map<string, ElfSymbol>;
  private readonly ownSections = new Map<string, Section>();
  private readonly madeLinkable = new Set<ElfSymbol>();
  /** The symbols whose addresses now stand for those of functions. */
  private readonly addressed = new Set<ElfSymbol>();
  /** Those that needed the relocation of a call, to be within reach in another shared object. */
  private readonly addressedLikeCalls = new Set<Label>();

  constructor(private readonly program: ObjectProgram) {
    this.object = program.image.object;
    this.patcher = new Patcher(program.image);
    this.unwind = new UnwindTables(this.patcher);
    this.globals = new Map(
      this.object.symbols.filter(({ binding }) => binding !== STB.LOCAL).map((s) => [s.name, s]),
    );
    for (const { symbols, mode } of program.blocks) {
      for (const symbol of symbols)
        if (symbol.elf.type === STT.NOTYPE) this.patcher.giveTypedAlias(symbol, mode);
    }
  }

  importSymbol(name: string, need: "required" | "optional"): Label {
    const symbol = remembered(this.globals, name, () => addSymbol(this.object, name, { binding: STB.WEAK }));
    if (need === "required" && symbol.section === SHN.UNDEF) symbol.binding = STB.GLOBAL;
    // If every call of it turns out to be unsafe, the link must not need it.
    this.patcher.released.add(symbol);
    return symbol;
  }

  newLabel(name: string): Label {
    this.hasChanges = true;
    return addSymbol(this.object, name, {});
  }

  defineCode(label: Label, sectionNumber: number, code: Code): void {
    const wanted = this.program.image.codeSections[sectionNumber];
    const section =
      wanted && canGrow(wanted)
        ? wanted
        : this.ownSection(".text.objmock", { flags: SHF.ALLOC | SHF.EXECINSTR });
    this.unwind.describeNew(
      section,
      this.patcher.appendCode(section, this.patcher.symbolOf(label), code),
      code,
    );
  }

  /** In `.bss` itself, because a board's start-up code clears only the sections that its linker script names. */
  defineZeroByte(labels: Label[]): void {
    const section = this.ownSection(".bss", { type: SHT.NOBITS, flags: SHF.ALLOC | SHF.WRITE });
    const value = BigInt(section.type === SHT.NOBITS ? section.reservedSize++ : appendBytes(section, [0]));
    for (const label of labels)
      Object.assign(this.patcher.symbolOf(label), { section, value, size: 1, type: STT.OBJECT });
  }

  defineText(label: Label, text: string): void {
    const section = this.ownSection(".rodata.objmock", { flags: SHF.ALLOC });
    const bytes = Buffer.from(text);
    const value = BigInt(appendBytes(section, bytes));
    Object.assign(this.patcher.symbolOf(label), { section, value, size: bytes.length, type: STT.OBJECT });
  }

  definePointer(label: Label, target: Label): void {
    const section = this.ownSection(POINTER_SECTION, { flags: SHF.ALLOC | SHF.WRITE });
    const size = this.object.format.bits / 8;
    const offset = appendBytes(section, new Uint8Array(size), size);
    const type = this.patcher.machineCode.relocationTypes.address;
    this.patcher.addRelocation(section, { offset, type, symbol: this.patcher.symbolOf(target), addend: 0n });
    Object.assign(this.patcher.symbolOf(label), { section, value: BigInt(offset), size, type: STT.OBJECT });
  }

  publish(label: Label, { weak, hidden }: { weak: boolean; hidden: boolean }): void {
    const symbol = this.patcher.symbolOf(label);
    Object.assign(symbol, {
      binding: weak ? STB.WEAK : STB.GLOBAL,
      other: hidden ? STV.HIDDEN : STV.DEFAULT,
    });
    this.madeLinkable.add(symbol);
  }

  /** The linker may drop a group in favour of another file's copy, which would not have our code in it. */
  homeOf({ section, symbols }: CodeBlock): number {
    const isInGroup = this.program.image.codeSections[section]?.memberOf !== undefined;
    return isInGroup && symbols.some(({ binding }) => binding !== "local") ? OWN_SECTION : section;
  }

  redirectBranches(redirects: BranchRedirect[]): Map<Instruction, Problem> {
    this.hasChanges ||= redirects.length > 0;
    const destinations = new Map(
      redirects.map(({ instruction, to }) => [instruction as ObjectInstruction, to]),
    );
    const short = [...destinations]
      .filter(([branch, to]) => !this.patcher.redirectBranch(branch, to))
      .map(([branch]) => branch);
    if (short.length === 0) return new Map();
    const stuck = new ShortBranches(this.program, this.patcher, this.unwind, destinations, short).redirect();
    return new Map(stuck.map((branch) => [branch, problem("out-of-reach")]));
  }

  redirectAddress(use: AddressUse, to: Label): Problem | undefined {
    this.hasChanges = true;
    const { source } = use as ObjectAddressUse;
    const typeOf = (): number | undefined => ("type" in source ? source.type : undefined);
    const oldType = typeOf();
    if (!this.patcher.redirectAddress(use as ObjectAddressUse, to)) return problem("fixed-address");
    this.addressed.add(this.patcher.symbolOf(to));
    if (typeOf() !== oldType) this.addressedLikeCalls.add(to);
    return undefined;
  }

  expose(symbol: ProgramSymbol): void {
    this.hasChanges = true;
    this.publish(symbol, { weak: false, hidden: false });
  }

  rename(symbol: ProgramSymbol, name: string): void {
    this.hasChanges = true;
    const elf = this.patcher.symbolOf(symbol);
    renameSymbol(elf, name);
    if (elf.binding !== STB.LOCAL) this.madeLinkable.add(elf);
  }

  finish(): void {
    const { object, patcher } = this;
    this.keepAddressesApart();
    patcher.finish();
    this.mergeNamesakes();
    // A function that is only ever mocked need not exist, nor be pulled from a library.
    removeUnusedSymbols(
      object,
      [...patcher.released].filter(({ section }) => section === SHN.UNDEF),
    );
  }

  /** With --icf=safe, lld learns from a list which addresses matter, and gold from the types of the relocations. */
  private keepAddressesApart(): void {
    markAddressSignificant(this.object, this.addressed);
    for (const label of this.addressedLikeCalls)
      this.definePointer(this.newLabel(addedName(label.name, "slot")), label);
  }

  /** A name that we define or rename to may already be there, undefined. */
  private mergeNamesakes(): void {
    const byName = new Map<string, ElfSymbol>();
    for (const symbol of this.object.symbols.filter(({ binding }) => binding !== STB.LOCAL)) {
      const other = byName.get(symbol.name);
      const isOurs = other && (this.madeLinkable.has(symbol) || this.madeLinkable.has(other));
      const [dropped, kept] = other && symbol.section === SHN.UNDEF ? [symbol, other] : [other, symbol];
      if (isOurs && dropped?.section === SHN.UNDEF) replaceSymbol(this.object, dropped, kept);
      byName.set(symbol.name, kept);
    }
  }

  private ownSection(name: string, fields: Partial<Section>): Section {
    return remembered(
      this.ownSections,
      name,
      () => findSection(this.object, name) ?? addSection(this.object, name, fields),
    );
  }
}
