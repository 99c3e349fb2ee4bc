// An assembly file, laid out much as the assembler would. Data has its true size. Instructions all
// count as four bytes, which gives each an address of its own, in the right order.
import type { Syntax, TextInstruction } from "../../arch/common/assembly.js";
import type { Mode } from "../../arch/common/instruction.js";
import type { Statement } from "../../arch/common/statement.js";
import type { LineTable } from "../dwarf/lines.js";
import type { DebugSections } from "../dwarf/sections.js";
import { alignUp, groupBy, remembered } from "../support/collections.js";
import { checkLimit } from "../support/limits.js";
import { splitOperands } from "../support/operands.js";
import { dataBytes, type DataFormat, dataSize, stringBytes } from "./data.js";
import { evaluate } from "./expressions.js";
import { Sections, type TextSection } from "./sections.js";
import { type Place, Symbols } from "./symbols.js";

export const INSTRUCTION_SIZE = 4;
const FIRST_ADDRESS = 0x1000;

export interface Item extends Place {
  statement: Statement;
  index: number;
  size: number;
  mode: Mode;
  instruction: TextInstruction | undefined;
}

export class Module {
  readonly items: Item[] = [];
  readonly symbols = new Symbols();
  readonly sections: TextSection[];
  readonly itemsOf: Map<TextSection, Item[]>;
  /** The `.end` directive, after which the assembler reads nothing. */
  readonly end: Statement | undefined;

  constructor(
    statements: Statement[],
    syntax: Syntax,
    readonly format: DataFormat,
  ) {
    const sections = new Sections();
    for (const [index, statement] of statements.entries()) {
      if (statement.kind === "directive") {
        if (statement.name === ".end") {
          this.end = statement;
          break;
        }
        sections.follow(statement);
        syntax.directive(statement);
      }
      const { current: section } = sections;
      const place = { section, offset: section.size };
      this.symbols.follow(statement, index, place);
      const instruction = statement.kind === "instruction" ? syntax.instruction(statement) : undefined;
      const isCode = instruction !== undefined || statement.name.startsWith(".inst");
      const size = statement.kind === "label" ? 0 : isCode ? INSTRUCTION_SIZE : dataSize(statement, format);
      this.items.push({
        section,
        offset: place.offset,
        statement,
        index,
        size,
        mode: syntax.mode,
        instruction,
      });
      section.size += size;
    }

    this.sections = sections.all;
    this.itemsOf = groupBy(this.items, ({ section }) => section);
    let next = FIRST_ADDRESS;
    for (const section of [
      ...this.sections.filter((s) => s.holdsCode),
      ...this.sections.filter((s) => s.isLoaded && !s.holdsCode),
    ]) {
      section.base = next;
      next = alignUp(next + section.size + 1, 16);
    }
  }

  addressOf(name: string, { index }: Pick<Item, "index">): number | undefined {
    const place = this.symbols.placeOf(name, index);
    return place && addressAt(place);
  }

  bytesOf(name: string): Uint8Array[] {
    const named = this.sections
      .filter((section) => section.name === name)
      .sort((a, b) => Number(a.isInGroup) - Number(b.isInGroup));
    return named.map((section) => {
      checkLimit("textBytes", section.size, `its section ${name}`);
      const bytes = new Uint8Array(section.size);
      for (const item of this.itemsOf.get(section) ?? []) {
        if (item.size > 0)
          bytes.set(
            dataBytes(item.statement, this.format, (symbol) => this.valueOf(symbol, item)),
            item.offset,
          );
      }
      return bytes;
    });
  }

  get debugSections(): DebugSections {
    const loaded = new Map<string, Uint8Array[]>();
    return {
      littleEndian: this.format.littleEndian,
      all: (name) => remembered(loaded, name, () => this.bytesOf(name)),
    };
  }

  /** What the assembler would make of the `.file` and `.loc` directives. */
  get lineTable(): LineTable {
    const table: LineTable = { files: [], rows: [] };
    for (const item of this.items) {
      const { name, operands } = item.statement;
      if (name !== ".file" && name !== ".loc") continue;
      const [file = 0, line = 0] = operands.split(/\s+/).map(Number);
      if (name === ".loc")
        table.rows.push({ address: addressAt(item), file: table.files[file] ?? "", line, isStatement: true });
      else if (file < this.items.length) table.files[file] = pathOfFile(operands);
    }
    return table;
  }

  /** `.set` may give a symbol a value that is neither a label nor a place. */
  private valueOf(name: string, item: Item): number | undefined {
    if (name === ".") return addressAt(item);
    const definition = this.symbols.resolve(name)?.definition;
    const expression = definition?.name === ".set" ? splitOperands(definition.operands)[1] : undefined;
    return (
      this.addressOf(name, item) ??
      (expression ? Number(evaluate(expression, (inner) => this.addressOf(inner, item))) : undefined)
    );
  }
}

export function addressAt({ section, offset }: Place): number {
  return section.base + offset;
}

/** clang gives the folder and the name apart. A path from where it ran is the one that the user typed. */
function pathOfFile(operands: string): string {
  const [first = "", name] =
    operands.match(/"(?:\\.|[^"\\])*"/g)?.map((text) => stringBytes(text).toString()) ?? [];
  if (name === undefined) return first;
  return first.startsWith("/usr/") && !name.startsWith("/") ? `${first}/${name}` : name;
}
