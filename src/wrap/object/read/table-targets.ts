import { describesCode } from "../../../analysis/program/section-roles.js";
import { holdsCode, isLoaded, sectionOf } from "../../../elf/model.js";
import { groupBy, lastAtOrBefore } from "../../../support/collections.js";
import type { Image } from "./image.js";

/** The addresses of code that the object's data points at: function pointers, and the cases of switches. */
export function tableTargets(image: Image): Set<number> {
  const { object, machineCode } = image;
  const fromCode = groupBy(
    image.codeSections.flatMap((section) =>
      section.relocations.map((relocation) => ({ section, relocation })),
    ),
    ({ relocation }) => relocation.symbol && sectionOf(relocation.symbol),
  );
  const targets = new Set<number>();
  for (const section of object.sections) {
    if (
      !isLoaded(section) ||
      holdsCode(section) ||
      describesCode(section) ||
      section.relocations.length === 0
    )
      continue;
    const base = image.baseOf(section);
    // A position-independent table holds distances from its own start, which is where code points at it.
    const tableStarts = (fromCode.get(section) ?? [])
      .map((from) =>
        image.addressReferredTo(from.relocation, machineCode.reference(from.relocation, from.section, 0))!,
      )
      .map((address) => address + machineCode.relativeBias)
      .sort((a, b) => a - b);

    for (const relocation of section.relocations) {
      const into = relocation.symbol && sectionOf(relocation.symbol);
      if (!into || !holdsCode(into)) continue;
      const reference = machineCode.reference(relocation, section, base);
      const address = image.addressReferredTo(relocation, reference)!;
      const at = base + relocation.offset;
      const tableStart = tableStarts[lastAtOrBefore(tableStarts, at, (start) => start)];
      targets.add(
        reference.kind === "distance" && tableStart !== undefined ? address - (at - tableStart) : address,
      );
    }
  }
  return targets;
}
