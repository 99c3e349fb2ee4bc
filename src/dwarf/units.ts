import { ByteReader } from "../support/bytes.js";
import { remembered } from "../support/collections.js";
import { damaged } from "../support/errors.js";
import { FORM } from "./constants.js";
import { Entry, type Unit } from "./entry.js";
import { readSignature, readValue, type Value } from "./forms.js";
import { type DebugSections, readerAt, readUnitLength } from "./sections.js";

interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { name: number; form: number; constant: number }[];
}

const UNIT_TYPE = { compile: 1, type: 2, skeleton: 4, splitCompile: 5, splitType: 6 };

/** Every entry of every unit, parents before their children. Split units need their `skeleton`. */
export function readEntries(sections: DebugSections, skeleton?: Unit): Entry[] {
  const all: Entry[] = [];
  const typesBySignature = new Map<string, Entry>();
  const abbreviationTables = new Map<number, Map<number, Abbreviation>>();

  for (const name of [".debug_info", ".debug_types"]) {
    for (const data of sections.all(name)) {
      const reader = new ByteReader(data, sections.littleEndian);
      const entries = new Map<number, Entry>();
      while (!reader.atEnd) {
        const start = reader.offset;
        const { end, abbreviations, typeUnit, ...encoding } = readUnitHeader(reader, name === ".debug_types");
        const unit = { ...encoding, sections, start, entries, typesBySignature, skeleton } as Unit;
        const table = remembered(abbreviationTables, abbreviations, () =>
          readAbbreviations(sections, abbreviations),
        );
        readTree(reader, end, unit, table, all);
        const type = typeUnit && entries.get(start + typeUnit.offset);
        if (type) typesBySignature.set(typeUnit.signature, type);
        reader.offset = end;
      }
    }
  }
  return all;
}

interface UnitHeader {
  end: number;
  version: number;
  addressSize: number;
  offsetSize: number;
  abbreviations: number;
  splitId: string | undefined;
  typeUnit: { signature: string; offset: number } | undefined;
}

function readUnitHeader(reader: ByteReader, inTypesSection: boolean): UnitHeader {
  const { end, offsetSize } = readUnitLength(reader);
  const version = reader.unsigned(2);
  if (version < 2 || version > 5) throw damaged(`its debug information claims DWARF version ${version}`);

  let kind = inTypesSection ? UNIT_TYPE.type : UNIT_TYPE.compile;
  let addressSize: number;
  let abbreviations: number;
  if (version >= 5) {
    kind = reader.unsigned(1);
    addressSize = reader.unsigned(1);
    abbreviations = reader.unsigned(offsetSize);
  } else {
    abbreviations = reader.unsigned(offsetSize);
    addressSize = reader.unsigned(1);
  }
  const isPaired = kind === UNIT_TYPE.skeleton || kind === UNIT_TYPE.splitCompile;
  const splitId = isPaired ? readSignature(reader) : undefined;
  const typeUnit =
    kind === UNIT_TYPE.type || kind === UNIT_TYPE.splitType
      ? { signature: readSignature(reader), offset: reader.unsigned(offsetSize) }
      : undefined;
  return { end, version, addressSize, offsetSize, abbreviations, splitId, typeUnit };
}

function readTree(
  reader: ByteReader,
  end: number,
  unit: Unit,
  table: Map<number, Abbreviation>,
  all: Entry[],
): void {
  let parent: Entry | undefined;
  while (reader.offset < end) {
    const offset = reader.offset;
    const code = reader.uleb();
    if (code === 0) {
      parent = parent?.parent;
      continue;
    }
    const abbreviation = table.get(code);
    if (!abbreviation) throw damaged("its debug information uses an undefined abbreviation");

    const values = new Map<number, Value>();
    for (const { name, form, constant } of abbreviation.attributes) {
      values.set(name, form === FORM.implicitConst ? { form, raw: constant } : readValue(reader, form, unit));
    }
    const entry: Entry = new Entry(abbreviation.tag, unit, parent, values);
    unit.root ??= entry;
    unit.entries.set(offset, entry);
    parent?.children.push(entry);
    all.push(entry);
    if (abbreviation.hasChildren) parent = entry;
  }
}

function readAbbreviations(sections: DebugSections, offset: number): Map<number, Abbreviation> {
  const reader = readerAt(sections, ".debug_abbrev", offset);
  const table = new Map<number, Abbreviation>();
  for (let code = reader.uleb(); code !== 0; code = reader.atEnd ? 0 : reader.uleb()) {
    const abbreviation: Abbreviation = {
      tag: reader.uleb(),
      hasChildren: reader.unsigned(1) !== 0,
      attributes: [],
    };
    for (;;) {
      const [name, form] = [reader.uleb(), reader.uleb()];
      if (name === 0) break;
      abbreviation.attributes.push({ name, form, constant: form === FORM.implicitConst ? reader.sleb() : 0 });
    }
    table.set(code, abbreviation);
  }
  return table;
}
