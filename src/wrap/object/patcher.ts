// The low-level edits to an object: bytes, relocations and symbols for new and changed code.
import type { MachineCode } from "../../../arch/common/architecture.js";
import type { Code, Fixup, Label, Patch } from "../../../arch/common/code.js";
import { SHT, STB, STT } from "../../elf/constants.js";
import {
  addSymbol,
  appendBytes,
  ensureRelocationTable,
  patchBytes,
  sortRelocations,
} from "../../elf/edit.js";
import { type ElfObject, type ElfSymbol, holdsCode, type Relocation, type Section } from "../../elf/model.js";
import { integerBytes } from "../../support/bytes.js";
import { alignUp, remembered } from "../../support/collections.js";
import { editsForCpu } from "./cpu-edits.js";
import type { ObjectInstruction } from "./read/decode.js";
import type { Image } from "./read/image.js";
import type { ObjectAddressUse, ObjectSymbol } from "./read/read-program.js";

export class Patcher {
  readonly object: ElfObject;
  readonly machineCode: MachineCode;
  /** Symbols that have lost a reference. */
  readonly released = new Set<ElfSymbol>();
  readonly redirectedUses = new Set<ObjectAddressUse>();
  /** The new offsets of instructions that were moved. */
  readonly movedTo = new Map<ObjectInstruction, number>();
  private readonly removed = new Set<Relocation>();
  private readonly touched = new Set<Section>();
  private readonly typedAliases = new Map<Label, ElfSymbol>();
  private lazySectionSymbols: Map<Section | number, ElfSymbol> | undefined;

  constructor(readonly image: Image) {
    this.object = image.object;
    this.machineCode = image.machineCode;
  }

  /** Labels are the file's own symbols, or ELF symbols that we made. */
  symbolOf(label: Label): ElfSymbol {
    return "elf" in label ? (label as ObjectSymbol).elf : (label as ElfSymbol);
  }

  /** A symbol with no type does not tell the linker its instruction set, so branches to it get an alias that does. */
  giveTypedAlias(label: ObjectSymbol, mode: string): void {
    const { value } = label.elf;
    const typedValue = BigInt(this.machineCode.symbolValue(Number(value), mode));
    if (typedValue !== value && label.binding !== "weak") {
      this.typedAliases.set(label, {
        ...label.elf,
        value: typedValue,
        type: STT.FUNC,
        binding: STB.LOCAL,
        other: 0,
      });
    }
  }

  offsetOf(instruction: ObjectInstruction): number {
    return this.movedTo.get(instruction) ?? instruction.address - this.image.baseOf(instruction.section);
  }

  bytesOf(instruction: ObjectInstruction): Uint8Array {
    const offset = this.offsetOf(instruction);
    return instruction.section.data.subarray(offset, offset + instruction.size);
  }

  /** Returns the relocations that it made. */
  patch(section: Section, offset: number, { bytes, fixups }: Patch): Relocation[] {
    patchBytes(section, offset, bytes);
    return fixups.map((fixup) => {
      const label =
        fixup.ownPlace === undefined ? fixup.label : this.labelAt(section, offset + fixup.ownPlace);
      return this.addFixup(section, { ...fixup, label, offset: offset + fixup.offset });
    });
  }

  replaceInstruction(instruction: ObjectInstruction, patch: Patch): void {
    this.removeRelocations(instruction.section, instruction.relocations);
    instruction.relocations = this.patch(instruction.section, this.offsetOf(instruction), patch);
  }

  /** Returns false if the branch is too short. */
  redirectBranch(instruction: ObjectInstruction, to: Label): boolean {
    const patch = this.machineCode.redirectBranch(
      instruction,
      this.bytesOf(instruction),
      to,
      instruction.relocations[0],
    );
    if (patch) this.replaceInstruction(instruction, patch);
    return patch !== undefined;
  }

  redirectAddress(use: ObjectAddressUse, to: Label): boolean {
    const { source, section } = use;
    if ("redirect" in source) {
      const patch = source.redirect(to);
      if (!patch) return false;
      this.patch(section, patch.offset, patch);
    } else {
      // The relocation is changed in place, since its instruction may have been moved or may yet be.
      const { bytes, fixups } = this.machineCode.redirectAddress(source, section, to);
      patchBytes(section, source.offset, bytes);
      if (source.symbol) this.released.add(source.symbol);
      Object.assign(source, {
        type: fixups[0]!.type,
        symbol: this.targetSymbol(to),
        addend: BigInt(fixups[0]!.addend),
      });
    }
    this.redirectedUses.add(use);
    return true;
  }

  /** Where the next code appended to `section` will start. */
  nextCodeOffset(section: Section): number {
    return alignUp(section.data.length, this.image.cpu.seams.alignment);
  }

  /** Appends `code`, and makes `symbol` a function there. Returns its offset. */
  appendCode(section: Section, symbol: ElfSymbol, code: Code): number {
    const offset = appendBytes(section, [], Math.max(this.image.cpu.seams.alignment, code.alignment ?? 1));
    this.patch(section, offset, code);
    this.placeFunction(symbol, section, offset, code);
    const edits = editsForCpu(this.object, this.machineCode.relocationsHaveAddends);
    this.machineCode.describeNewCode?.(edits, section, offset, code);
    return offset;
  }

  placeFunction(symbol: ElfSymbol, section: Section, offset: number, { mode, bytes }: Code): void {
    const value = BigInt(this.machineCode.symbolValue(offset, mode));
    Object.assign(symbol, { section, value, size: bytes.length, type: STT.FUNC });
  }

  /** Makes the field at `offset` hold the place `targetOffset` in `target`. */
  addPointer(section: Section, offset: number, type: number, target: Section, targetOffset: number): void {
    if (this.machineCode.linkerShortensCode && holdsCode(target))
      return void this.addFixup(section, {
        offset,
        type,
        label: this.labelAt(target, targetOffset),
        addend: 0,
      });
    const label = this.sectionSymbol(target);
    this.addFixup(section, { offset, type, label, addend: targetOffset });
    if (section.relocationTable!.type === SHT.REL) {
      patchBytes(section, offset, integerBytes(targetOffset, 4, this.object.format.littleEndian));
    }
  }

  addRelocation(section: Section, relocation: Relocation): Relocation {
    ensureRelocationTable(this.object, section, this.machineCode.relocationsHaveAddends);
    section.relocations.push(relocation);
    this.touched.add(section);
    return relocation;
  }

  removeRelocations(section: Section, relocations: Relocation[]): void {
    for (const relocation of relocations) {
      this.removed.add(relocation);
      if (relocation.symbol) this.released.add(relocation.symbol);
    }
    this.touched.add(section);
  }

  finish(): void {
    for (const section of this.touched) {
      section.relocations = section.relocations.filter((relocation) => !this.removed.has(relocation));
      sortRelocations(section);
    }
  }

  private addFixup(section: Section, { offset, type, label, addend }: Fixup): Relocation {
    return this.addRelocation(section, {
      offset,
      type,
      symbol: this.targetSymbol(label),
      addend: BigInt(addend),
    });
  }

  private labelAt(section: Section, offset: number): ElfSymbol {
    return addSymbol(this.object, ".Lobjmock", { section, value: BigInt(offset) });
  }

  private targetSymbol(label: Label): ElfSymbol {
    const alias = this.typedAliases.get(label);
    if (alias && !this.object.symbols.includes(alias)) this.object.symbols.push(alias);
    return alias ?? this.symbolOf(label);
  }

  private sectionSymbol(section: Section): ElfSymbol {
    const { object } = this;
    this.lazySectionSymbols ??= new Map(
      object.symbols.filter(({ type }) => type === STT.SECTION).map((s) => [s.section, s]),
    );
    return remembered(this.lazySectionSymbols, section, () =>
      addSymbol(object, "", { type: STT.SECTION, section }),
    );
  }
}
