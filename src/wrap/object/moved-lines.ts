import type { DebugFacts } from "../../dwarf/facts.js";
import { ABBREVIATIONS, type Encoded, encodeLines, encodeUnit } from "../../dwarf/moved-code.js";
import { decompressSection, uncompressedName } from "../../elf/compression.js";
import { appendBytes } from "../../elf/edit.js";
import type { Section } from "../../elf/model.js";
import type { Patcher } from "./patcher.js";
import type { Span } from "./unwind.js";

/** Gives `copy` the source lines of the instructions that it was made from, which were at `addresses`. */
export function describeMovedLines(
  patcher: Patcher,
  debug: DebugFacts,
  name: string,
  copy: Span,
  addresses: number[],
): void {
  const { object, machineCode } = patcher;
  const [info, abbreviations, lines] = [".debug_info", ".debug_abbrev", ".debug_line"].map((wanted) =>
    object.sections.find((section) => uncompressedName(section) === wanted && !section.memberOf),
  );
  const rows = addresses.flatMap((address) => {
    const row = debug.rowAt(address);
    return row ? [{ ...row, address: address - addresses[0]! }] : [];
  });
  if (!info || !abbreviations || !lines || rows.length === 0) return;
  for (const section of [info, abbreviations, lines]) decompressSection(section, object.format);

  const moved = { name, size: copy.size, folder: debug.compileFolder ?? "", rows };
  const target = { littleEndian: object.format.littleEndian, addressSize: object.format.bits / 8 };
  const places = {
    code: copy,
    abbreviations: { section: abbreviations, offset: appendBytes(abbreviations, ABBREVIATIONS) },
    lines: { section: lines, offset: lines.data.length },
  };
  const append = (section: Section, { bytes, pointers }: Encoded): void => {
    const start = appendBytes(section, bytes);
    for (const { offset, to } of pointers) {
      const type = machineCode.relocationTypes[to === "code" ? "address" : "word"];
      patcher.addPointer(section, start + offset, type, places[to].section, places[to].offset);
    }
  };
  append(lines, encodeLines(moved, target));
  append(info, encodeUnit(moved, target));
}
