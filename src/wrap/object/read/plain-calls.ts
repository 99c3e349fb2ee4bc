// Starting the decoder is most of a small run, and often nothing needs it: one list of functions serves
// a whole build, and an object defines none of them. Then every use of one has a relocation, and the
// compiler could assume nothing about it. If each such relocation is on a plain call, those are all the calls.
import {
  aliasedGlobal,
  isMockPlumbing,
  originalOfClone,
  plainNameOf,
} from "../../../analysis/program/names.js";
import { SHN } from "../../../elf/constants.js";
import { type ElfSymbol, holdsCode, isLoaded } from "../../../elf/model.js";
import type { Decoded, ObjectInstruction } from "./decode.js";
import type { Image } from "./image.js";

/** The calls of `names`, and no other instruction. Nothing if only decoding can tell what becomes of them. */
export function plainCallsOf(image: Image, names: Set<string>): Decoded | undefined {
  const isListed = (name: string | undefined): boolean => name !== undefined && names.has(name);
  const standsForListed = ({ name: linkName }: ElfSymbol): boolean => {
    const name = image.sourceNameOf(linkName);
    if (name !== linkName && isListed(name)) return true;
    return isListed(originalOfClone(name)) || isListed(aliasedGlobal(name)) || isListed(plainNameOf(name));
  };
  const needsDecoding = (symbol: ElfSymbol): boolean =>
    standsForListed(symbol) ||
    (symbol.section !== SHN.UNDEF && (isListed(symbol.name) || isMockPlumbing(symbol.name)));
  if (image.object.symbols.some(needsDecoding)) return undefined;

  const instructions: ObjectInstruction[] = [];
  for (const section of image.object.sections.filter(isLoaded)) {
    for (const relocation of section.relocations.filter(({ symbol }) => isListed(symbol?.name))) {
      const call = image.machineCode.plainCall?.(relocation, section, image.baseOf(section));
      if (!call || !holdsCode(section)) return undefined;
      instructions.push({ ...call, section, relocations: [relocation] });
    }
  }
  return { instructions: instructions.sort((a, b) => a.address - b.address), unknown: [] };
}
