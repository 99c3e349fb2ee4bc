// New code is written once and comes out twice: as bytes for objects, and as text for assembly files.
import type { Mode } from "./instruction.js";

/** A symbol. Two statics may share a name, so labels are compared by identity. */
export interface Label {
  name: string;
  /** How the file spells it, if that is not its name in the source. */
  linkName?: string | undefined;
}

export interface Fixup {
  offset: number;
  /** The CPU's relocation type. */
  type: number;
  label: Label;
  /** For RELA. With REL the addend is already in the bytes. */
  addend: number;
  /** If set, it refers to this offset in the new code itself, and not to `label`. */
  ownPlace?: number;
}

export interface Patch {
  bytes: number[];
  fixups: Fixup[];
}

/** A change in how to find the caller's frame. Registers have their DWARF numbers. */
export type FrameRule =
  | { kind: "frame"; register: number; distance: number }
  | { kind: "saved"; register: number; below: number }
  | { kind: "restored"; register: number };

export interface Code extends Patch {
  /** If it needs more than the CPU does. */
  alignment?: number;
  mode: Mode;
  lines: string[];
  frameRules: { offset: number; rule: FrameRule }[];
  /** It calls from a stack frame of its own. */
  hasFrame: boolean;
  /** Where the constants after the instructions start. */
  dataStart: number | undefined;
}

/** A place in the code being built. In text it is a numeric local label. */
export interface Mark {
  number: number;
  offset: number;
}

export class CodeBuilder {
  private readonly code: Code;
  private readonly pending: (() => void)[] = [];
  private marks = 0;

  constructor(readonly mode: Mode) {
    this.code = {
      mode,
      bytes: [],
      fixups: [],
      lines: [],
      frameRules: [],
      hasFrame: false,
      dataStart: undefined,
    };
  }

  get offset(): number {
    return this.code.bytes.length;
  }

  /** The offset of `fixup` counts from the start of these bytes. */
  emit(text: string, bytes: number[], fixup?: Fixup): void {
    if (fixup) this.code.fixups.push({ ...fixup, offset: this.offset + fixup.offset });
    this.code.lines.push(`\t${text}`);
    this.code.bytes.push(...bytes);
  }

  /** For an instruction that refers to a mark: `encode` runs once every mark has its place. */
  emitLater(text: string, size: number, encode: (offset: number) => number[]): void {
    const start = this.offset;
    this.emit(text, new Array<number>(size).fill(0));
    this.pending.push(() => this.code.bytes.splice(start, size, ...encode(start)));
  }

  newMark(): Mark {
    return { number: ++this.marks, offset: -1 };
  }

  place(mark: Mark): Mark {
    mark.offset = this.offset;
    this.code.lines.push(`${mark.number}:`);
    return mark;
  }

  nameOf(mark: Mark): string {
    return `${mark.number}${mark.offset < 0 ? "f" : "b"}`;
  }

  frameRule(rule: FrameRule): void {
    this.code.frameRules.push({ offset: this.offset, rule });
    this.code.lines.push(`\t${frameDirective(rule)}`);
  }

  markFramed(): void {
    this.code.hasFrame = true;
  }

  startData(): void {
    this.code.dataStart ??= this.offset;
  }

  finish(): Code {
    for (const encode of this.pending) encode();
    return this.code;
  }
}

/** The bytes of a 32-bit instruction or field, least significant first. */
export function wordBytes(word: number): number[] {
  return [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff);
}

/** Compilers put a tab after the mnemonic. */
export function withTab(text: string): string {
  return text.replace(" ", "\t");
}

/** A label's name as assembly text. */
export function symbolText(label: Label): string {
  const name = label.linkName ?? label.name;
  return /^[A-Za-z_.\u0080-\uffff][\w.$\u0080-\uffff]*$/.test(name) ? name : JSON.stringify(name);
}

function frameDirective(rule: FrameRule): string {
  switch (rule.kind) {
    case "frame":
      return `.cfi_def_cfa ${rule.register}, ${rule.distance}`;
    case "saved":
      return `.cfi_offset ${rule.register}, -${rule.below}`;
    case "restored":
      return `.cfi_restore ${rule.register}`;
  }
}
