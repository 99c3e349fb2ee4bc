import { AT, FORM } from "./constants.js";
import { directString, type Encoding, type Value } from "./forms.js";
import { type DebugSections, readerAt } from "./sections.js";

export interface Unit extends Encoding {
  sections: DebugSections;
  start: number;
  root: Entry;
  /** The entries of all units in this unit's section, by offset. */
  entries: Map<number, Entry>;
  typesBySignature: Map<string, Entry>;
  /** What pairs a split unit with its skeleton, from DWARF 5 on. */
  splitId: string | undefined;
  /** For a split unit, the unit in the object that has its addresses and its line table. */
  skeleton: Unit | undefined;
}

const STRING_INDICES = new Set<number>([
  FORM.strx,
  FORM.strx1,
  FORM.strx2,
  FORM.strx3,
  FORM.strx4,
  FORM.gnuStrIndex,
]);
const ADDRESS_INDICES = new Set<number>([
  FORM.addrx,
  FORM.addrx1,
  FORM.addrx2,
  FORM.addrx3,
  FORM.addrx4,
  FORM.gnuAddrIndex,
]);
/** A chain of origins is one or two long. The limit only ends a cycle in a damaged file. */
const LONGEST_ORIGIN_CHAIN = 8;

/** A debugging information entry: one function, type, parameter and so on. */
export class Entry {
  readonly children: Entry[] = [];

  constructor(
    readonly tag: number,
    readonly unit: Unit,
    readonly parent: Entry | undefined,
    readonly values: Map<number, Value>,
  ) {}

  get name(): string | undefined {
    return this.string(AT.name);
  }

  get type(): Entry | undefined {
    return this.reference(AT.type);
  }

  /** The entry that this one is an instance or the definition of, else itself. */
  get origin(): Entry {
    return this.lineage().at(-1)!;
  }

  has(attribute: number): boolean {
    return this.values.has(attribute);
  }

  number(attribute: number): number | undefined {
    const raw = this.values.get(attribute)?.raw;
    return typeof raw === "number" ? raw : undefined;
  }

  flag(attribute: number): boolean {
    return (this.number(attribute) ?? 0) !== 0;
  }

  string(attribute: number): string | undefined {
    const value = this.values.get(attribute);
    if (!value) return undefined;
    const { sections, offsetSize } = this.unit;
    if (!STRING_INDICES.has(value.form)) return directString(value, sections);
    const slot = stringOffsetsBase(this.unit) + (value.raw as number) * offsetSize;
    const offset = readerAt(sections, ".debug_str_offsets", slot).unsigned(offsetSize);
    return directString({ form: FORM.strp, raw: offset }, sections);
  }

  address(attribute: number): number | undefined {
    const value = this.values.get(attribute);
    if (value?.form === FORM.addr) return value.raw as number;
    return value && ADDRESS_INDICES.has(value.form)
      ? indexedAddress(this.unit, value.raw as number)
      : undefined;
  }

  reference(attribute: number): Entry | undefined {
    const value = this.values.get(attribute);
    if (!value) return undefined;
    if (value.form === FORM.refSig8) return this.unit.typesBySignature.get(value.raw as string);
    const entry = this.unit.entries.get(
      (value.form === FORM.refAddr ? 0 : this.unit.start) + (value.raw as number),
    );
    // With -fdebug-types-section, an entry may only stand in for the real one.
    return attribute !== AT.signature && entry?.has(AT.signature) ? entry.reference(AT.signature) : entry;
  }

  childrenWith(tag: number): Entry[] {
    return this.children.filter((child) => child.tag === tag);
  }

  /** This entry, then those that it takes its other attributes from. */
  lineage(): Entry[] {
    const chain: Entry[] = [this];
    while (chain.length < LONGEST_ORIGIN_CHAIN) {
      const last = chain.at(-1)!;
      const next = last.reference(AT.abstractOrigin) ?? last.reference(AT.specification);
      if (!next) break;
      chain.push(next);
    }
    return chain;
  }
}

function indexedAddress(unit: Unit, index: number): number {
  const { sections, root, addressSize } = unit.skeleton ?? unit;
  const base = root.number(AT.addrBase) ?? root.number(AT.gnuAddrBase) ?? 0;
  return readerAt(sections, ".debug_addr", base + index * addressSize).unsigned(addressSize);
}

/** A split unit has the table to itself. From DWARF 5 on, that starts with a header as long as two offsets. */
function stringOffsetsBase({ root, skeleton, version, offsetSize }: Unit): number {
  return root.number(AT.strOffsetsBase) ?? (skeleton && version >= 5 ? 2 * offsetSize : 0);
}
