import type { ObjectEdits } from "../../../arch/common/object.js";
import { STB } from "../../elf/constants.js";
import { addSymbol, appendBytes, ensureRelocationTable } from "../../elf/edit.js";
import type { ElfObject, Relocation, Section } from "../../elf/model.js";

/** Lets a CPU's code change the object. The sections and symbols that it hands back are the object's own. */
export function editsForCpu(object: ElfObject, withAddends: boolean): ObjectEdits {
  return {
    object,
    addMarker: (name, section: Section, offset) =>
      addSymbol(object, name, { section, value: BigInt(offset) }),
    importSymbol: (name) =>
      object.symbols.find((symbol) => symbol.name === name) ??
      addSymbol(object, name, { binding: STB.GLOBAL }),
    appendEntry(table: Section, bytes, relocations: Relocation[]) {
      const start = appendBytes(table, bytes);
      ensureRelocationTable(object, table, withAddends);
      for (const relocation of relocations)
        table.relocations.push({ ...relocation, offset: start + relocation.offset });
    },
  };
}
