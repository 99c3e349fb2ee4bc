// With -gsplit-dwarf an object keeps only a skeleton of each unit: its line table and its addresses.
// The functions and types are in a split unit, whose sections have names that end in `.dwo`. Those are
// in a file of their own, or still in the object or its assembly. A 64-bit number pairs the two units.
// Reference: DWARF 5, sections 3.1.2 and 7.3.2. For version 4, GCC's "DebugFission" extension.
import { Refusal } from "../support/errors.js";
import { AT, TAG } from "./constants.js";
import type { Entry, Unit } from "./entry.js";
import type { DebugSections } from "./sections.js";
import { readEntries } from "./units.js";

/** The files that may be the one that the compiler wrote as `name` while it ran in `folder`. Each opens on demand. */
export type SplitFileFinder = (name: string, folder: string | undefined) => (() => DebugSections)[];

export interface UnreadFile {
  name: string;
  why: "missing" | "from another build" | "damaged";
}

/** All entries, with those of the split units, and the files that could not give theirs. */
export function readWithSplitUnits(
  sections: DebugSections,
  find: SplitFileFinder,
): { entries: Entry[]; unread: UnreadFile[] } {
  let entries = readEntries(sections);
  const unread: UnreadFile[] = [];
  for (const root of entries.filter((entry) => splitFileOf(entry) !== undefined)) {
    const name = splitFileOf(root)!;
    const inObject = sections.all(".debug_info.dwo").length > 0 ? [() => sections] : [];
    const found = readSplitUnit(root.unit, [...inObject, ...find(name, root.string(AT.compDir))]);
    if (typeof found === "string") unread.push({ name, why: found });
    // A skeleton may repeat the inlined calls, which must not count twice.
    else entries = entries.filter((entry) => entry === root || entry.unit !== root.unit).concat(found);
  }
  return { entries, unread };
}

function splitFileOf(entry: Entry): string | undefined {
  return entry.parent ? undefined : (entry.string(AT.dwoName) ?? entry.string(AT.gnuDwoName));
}

function readSplitUnit(skeleton: Unit, candidates: (() => DebugSections)[]): Entry[] | UnreadFile["why"] {
  let why: UnreadFile["why"] = "missing";
  for (const open of candidates) {
    try {
      const entries = readEntries(withSplitNames(open()), skeleton);
      const isOurs = ({ unit }: Entry): boolean => idOf(unit) === idOf(skeleton);
      const isTypeUnit = ({ unit }: Entry): boolean => unit.root.tag === TAG.typeUnit;
      if (entries.some(isOurs)) return entries.filter((entry) => isOurs(entry) || isTypeUnit(entry));
      why = "from another build";
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      why = "damaged";
    }
  }
  return why;
}

/** Version 4 has it in an attribute. As a number it loses its last bits, and the 53 others are plenty. */
function idOf({ splitId, root }: Unit): string | number | undefined {
  return splitId ?? root.number(AT.gnuDwoId);
}

function withSplitNames({ littleEndian, all }: DebugSections): DebugSections {
  return { littleEndian, all: (name) => all(`${name}.dwo`) };
}
