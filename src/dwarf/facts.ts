// What the debug information tells about calls: prototypes, inlining and source lines.
import { groupBy, lastAtOrBefore, remembered } from "../support/collections.js";
import { scopeOf } from "./classes.js";
import { AT, LANGUAGE_ASSEMBLY, TAG } from "./constants.js";
import type { Entry, Unit } from "./entry.js";
import { type LineRow, type LineTable, readLineTable } from "./lines.js";
import type { DebugSections } from "./sections.js";
import { SourceFunction } from "./source-function.js";
import { readWithSplitUnits, type SplitFileFinder, type UnreadFile } from "./split.js";

const SYSTEM_FOLDERS =
  /^\/usr\/(include|lib)|\/lib\/(gcc|clang)\/|-(eabi\w*|elf|gnu\w*)\/include\/|\/(newlib|picolibc)\//;

export interface InlinedCall {
  callee: string;
  caller: string;
  /** The function whose code it ended up in. That is not the caller if the caller was inlined too. */
  holder: string | undefined;
  source: string | undefined;
  /** The callee is a static function, and not a library's inline version of an external one. */
  isStatic: boolean;
  /** It is a system header's, and is there only to be inlined, as intrinsics and fortified wrappers are. */
  isAlwaysInlined: boolean;
}

/** What the debug sections alone do not have. */
export interface Surroundings {
  /** The name in the source of the function with that symbol. */
  sourceNameOf(linkName: string): string;
  findSplitFile?: SplitFileFinder;
  /** Stands in for the line table in assembly text, where the assembler has yet to build it. */
  lines?: LineTable;
}

export class DebugFacts {
  /** The `.dwo` files whose part of the debug information is lacking. */
  readonly unreadFiles: UnreadFile[];
  readonly entries: Entry[];
  readonly producers: string[];
  readonly functions: Map<string, SourceFunction[]>;
  private readonly roots: Entry[];
  private readonly unitsWithTypes: Set<Unit>;
  private readonly lineTables = new Map<Unit, LineTable>();
  private sortedRows: LineRow[] | undefined;

  constructor(
    sections: DebugSections,
    private readonly surroundings: Surroundings,
  ) {
    const { entries, unread } = readWithSplitUnits(sections, surroundings.findSplitFile ?? (() => []));
    this.entries = entries;
    this.unreadFiles = unread;
    this.roots = entries.filter(({ tag }) => tag === TAG.compileUnit || tag === TAG.skeletonUnit);
    this.producers = this.roots.flatMap((root) => root.string(AT.producer) ?? []);

    // With -g1 there are functions but no types, so that every function would seem to return void.
    const typed = this.entries.filter((entry) => entry.has(AT.type) || entry.flag(AT.prototyped));
    this.unitsWithTypes = new Set(typed.map(({ unit }) => unit));
    const functions = this.entries.filter(isDefinition).flatMap((entry) => {
      const name = this.nameOf(entry);
      const isCompiled = entry.unit.root.number(AT.language) !== LANGUAGE_ASSEMBLY;
      return name && isCompiled ? [new SourceFunction(name, entry, this.hasTypes(entry.unit))] : [];
    });
    this.functions = groupBy(functions, ({ name }) => name);
  }

  /** A function that has no single address is found by its name alone. */
  functionAt(name: string, address: number): SourceFunction | undefined {
    const candidates = this.functions.get(name) ?? [];
    const unplaced = candidates.filter((candidate) => !candidate.address);
    const placed = candidates.find((candidate) => candidate.address === address);
    return placed ?? unplaced.find(({ hasCode }) => hasCode) ?? unplaced[0];
  }

  /** The name of a function or variable, as the `Program`'s symbols have it. */
  nameOf(entry: Entry): string | undefined {
    const name = linkName(entry);
    return name && this.surroundings.sourceNameOf(name);
  }

  hasTypes(unit: Unit): boolean {
    return this.unitsWithTypes.has(unit);
  }

  fileOf(entry: Entry): string | undefined {
    return this.lineTableOf(entry.unit).files[entry.number(AT.declFile) ?? -1];
  }

  isFromSystem(entry: Entry): boolean {
    return SYSTEM_FOLDERS.test(this.fileOf(entry) ?? "");
  }

  inlinedCalls(): InlinedCall[] {
    return this.entries
      .filter((entry) => entry.tag === TAG.inlinedSubroutine)
      .flatMap((entry) => {
        const callee = this.nameOf(entry);
        const caller = this.enclosingFunction(entry, [TAG.subprogram, TAG.inlinedSubroutine]);
        if (!callee || !caller) return [];
        // gcc shows a part that it split off a function, and then put back, as a call at the function's own name.
        if (callee === caller && isAtOwnDeclaration(entry)) return [];
        const file = this.lineTableOf(entry.unit).files[entry.number(AT.callFile) ?? -1];
        const source = file && `${file}:${entry.number(AT.callLine) ?? 0}`;
        const { origin } = entry;
        const isAlwaysInlined = origin.flag(AT.artificial) || this.isFromSystem(origin);
        return [
          {
            callee,
            caller,
            holder: this.enclosingFunction(entry, [TAG.subprogram]),
            source,
            isStatic: !origin.flag(AT.external),
            isAlwaysInlined,
          },
        ];
      });
  }

  /** All rows, by address. */
  get rows(): LineRow[] {
    const endsFirst = (row: LineRow): number => (row.file === undefined ? 0 : 1);
    return (this.sortedRows ??= this.roots
      .filter(({ unit }) => !unit.skeleton)
      .flatMap(({ unit }) => this.lineTableOf(unit).rows)
      .sort((a, b) => a.address - b.address || endsFirst(a) - endsFirst(b)));
  }

  rowAt(address: number): LineRow | undefined {
    const row = this.rows[lastAtOrBefore(this.rows, address, (candidate) => candidate.address)];
    return row?.file === undefined ? undefined : row;
  }

  /** As `file:line`. */
  sourceAt(address: number): string | undefined {
    const row = this.rowAt(address);
    return row && row.line > 0 ? `${row.file}:${row.line}` : undefined;
  }

  get compileFolder(): string | undefined {
    return this.roots[0]?.string(AT.compDir);
  }

  private lineTableOf(unit: Unit): LineTable {
    if (this.surroundings.lines) return this.surroundings.lines;
    if (unit.skeleton && unit.root.tag === TAG.compileUnit) return this.lineTableOf(unit.skeleton);
    const offset = unit.root.number(AT.stmtList);
    if (offset === undefined || unit.sections.all(".debug_line").length === 0) return { files: [], rows: [] };
    return remembered(this.lineTables, unit, () => readLineTable(unit.sections, offset));
  }

  private enclosingFunction({ parent }: Entry, tags: number[]): string | undefined {
    let scope = parent;
    while (scope && !tags.includes(scope.tag)) scope = scope.parent;
    return scope && this.nameOf(scope);
  }
}

function isAtOwnDeclaration(call: Entry): boolean {
  const isSamePlace = (entry: Entry): boolean =>
    entry.number(AT.declLine) === call.number(AT.callLine) &&
    entry.number(AT.declColumn) === call.number(AT.callColumn);
  return call.lineage().some(isSamePlace);
}

function isDefinition(entry: Entry): boolean {
  return entry.tag === TAG.subprogram && !entry.flag(AT.declaration);
}

function linkName(entry: Entry): string | undefined {
  const lineage = entry.lineage();
  const first = (attribute: number): string | undefined =>
    lineage.find((candidate) => candidate.has(attribute))?.string(attribute);
  const symbol = first(AT.linkageName) ?? first(AT.mipsLinkageName);
  const name = first(AT.name);
  // gcc gives no symbol for an internal function of C++, and its bare name could be that of any other.
  const isInternal = lineage.at(-1)!.tag === TAG.subprogram && !lineage.at(-1)!.flag(AT.external);
  return symbol ?? (name && isInternal ? [...scopeOf(lineage.at(-1)!), name].join("::") : name);
}
