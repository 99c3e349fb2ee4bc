// The symbols that an assembly file defines and declares.
import { symbolTokens } from "../../arch/common/assembly.js";
import type { Statement } from "../../arch/common/statement.js";
import { lastAtOrBefore, remembered } from "../support/collections.js";
import { checkLimit } from "../support/limits.js";
import { splitOperands } from "../support/operands.js";
import type { TextSection } from "./sections.js";

export interface Place {
  section: TextSection;
  offset: number;
}

export interface TextSymbol {
  name: string;
  binding: "local" | "global" | "weak";
  type: "function" | "indirect-function" | "object" | undefined;
  isHidden: boolean;
  /** Its label, or the directive that defines it. */
  definition: Statement | undefined;
  place: Place | undefined;
  /** The symbol that it is another name for. */
  aliasOf: string | undefined;
  /** The names that `.symver` gives it, such as `api@@V2`. */
  versions: string[];
  /** Its definition is inside an `.if`, so it may not exist. */
  isConditional: boolean;
  /** The directives that only declare it. */
  declarations: Statement[];
}

const ALIASING = /^\.(set|equ|equiv|eqv|thumb_set|weakref)$/;

export class Symbols {
  readonly byName = new Map<string, TextSymbol>();
  /** The places of each numeric label, such as `1:`, with the index of its statement. */
  private readonly numeric = new Map<string, { index: number; place: Place }[]>();
  private conditions = 0;
  private nextIsFunction = false;

  follow(statement: Statement, index: number, place: Place): void {
    const { kind, name, operands } = statement;
    if (kind === "label") return this.defineLabel(statement, index, place);
    if (kind !== "directive") return;
    if (name.startsWith(".if")) this.conditions++;
    if (name === ".endif") this.conditions--;
    if (name === ".thumb_func") this.nextIsFunction = true;

    const listed = (): TextSymbol[] => splitOperands(operands).map((item) => this.named(item));
    const first = (): TextSymbol => this.named(symbolTokens(operands)[0]?.name ?? "");
    const declare = (symbols: TextSymbol[], fields: Partial<TextSymbol>): void => {
      for (const symbol of symbols) Object.assign(symbol, fields).declarations.push(statement);
    };
    if (name === ".globl" || name === ".global")
      declare(
        listed().filter(({ binding }) => binding !== "weak"),
        { binding: "global" },
      );
    else if (name === ".weak") declare(listed(), { binding: "weak" });
    else if (name === ".hidden") declare(listed(), { isHidden: true });
    else if (name === ".local" || name === ".extern" || name === ".addrsig_sym") declare(listed(), {});
    else if (name === ".type") declare([first()], { type: typeNamed(operands) });
    else if (name === ".symver") first().versions.push(splitOperands(operands)[1]?.replaceAll('"', "") ?? "");
    else if (name === ".comm" || name === ".lcomm") this.defineCommon(first(), statement);
    else if (ALIASING.test(name)) this.defineAlias(first(), statement, place);
  }

  /** The symbol behind any aliases. */
  resolve(name: string): TextSymbol | undefined {
    const seen = new Set<TextSymbol>();
    let symbol = this.byName.get(name);
    while (symbol?.aliasOf !== undefined && !seen.has(symbol)) {
      seen.add(symbol);
      checkLimit("nesting", seen.size, "a chain of its aliases");
      symbol = this.named(symbol.aliasOf);
    }
    return symbol;
  }

  /** `index` is that of the statement that refers to it, which `1b` and `1f` count from. */
  placeOf(name: string, index: number): Place | undefined {
    if (!/^\d+[bf]$/.test(name)) return this.resolve(name)?.place;
    const labels = this.numeric.get(name.slice(0, -1)) ?? [];
    const before = lastAtOrBefore(labels, index, (label) => label.index);
    return labels[name.endsWith("f") ? before + 1 : before]?.place;
  }

  named(written: string): TextSymbol {
    const name = written.replaceAll('"', "");
    return remembered(this.byName, name, () => ({
      name,
      binding: "local",
      type: undefined,
      isHidden: false,
      definition: undefined,
      place: undefined,
      aliasOf: undefined,
      versions: [],
      isConditional: false,
      declarations: [],
    }));
  }

  private defineLabel(statement: Statement, index: number, place: Place): void {
    if (/^\d+$/.test(statement.name)) {
      remembered(this.numeric, statement.name, () => []).push({ index, place });
      return;
    }
    const symbol = this.named(statement.name);
    if (!symbol.definition)
      Object.assign(symbol, { definition: statement, place, isConditional: this.conditions > 0 });
    if (this.nextIsFunction) symbol.type = "function";
    this.nextIsFunction = false;
  }

  private defineCommon(symbol: TextSymbol, statement: Statement): void {
    const isLocal = statement.name === ".lcomm" || symbol.declarations.some(({ name }) => name === ".local");
    Object.assign(symbol, {
      definition: statement,
      type: "object",
      binding: isLocal ? symbol.binding : "global",
    });
  }

  private defineAlias(symbol: TextSymbol, statement: Statement, place: Place): void {
    const value = splitOperands(statement.operands)[1] ?? "";
    const [token, ...others] = symbolTokens(value);
    symbol.definition = statement;
    symbol.isConditional = this.conditions > 0;
    if (token?.name === "." && others.length === 0)
      symbol.place = { ...place, offset: place.offset + token.offset };
    else if (token && token.end - token.start === value.length) symbol.aliasOf = this.named(token.name).name;
  }
}

function typeNamed(operands: string): TextSymbol["type"] {
  if (/(indirect_function|IFUNC)"?$/.test(operands)) return "indirect-function";
  return /(function|STT_FUNC)"?$/.test(operands) ? "function" : "object";
}
