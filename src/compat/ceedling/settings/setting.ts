// A value in a YAML file of Ceedling, CMock or Unity, with its place. Ruby's `:symbols` lose their colon.
import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, visit } from "yaml";
import { Refusal } from "../../../support/errors.js";
import { readText } from "../../../support/files/files.js";
import { withoutRuby } from "./ruby.js";

type Value = string | Setting[] | Map<string, Setting> | undefined;

const YES = /^(true|yes|on)$/i;
const NO = /^(false|no|off)$/i;
/** Text from a web page or a word processor has these. They look like a space or like nothing. */
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u2060\u3000]/;
const MOST_DEPTH = 50;

export class Setting {
  constructor(
    private readonly value: Value,
    /** As `file:line`. */
    readonly place: string,
    /** Its keys, as in `:project: :build_root:`. */
    readonly name = "",
  ) {}

  get isSet(): boolean {
    return this.value !== undefined;
  }

  get isMap(): boolean {
    return this.value instanceof Map;
  }

  /** A key that is missing gives a setting that is not set. */
  at(...keys: string[]): Setting {
    return keys.reduce<Setting>(
      (outer, key) =>
        outer.entries().get(key) ?? new Setting(undefined, outer.place, `${outer.name} :${key}:`.trim()),
      this,
    );
  }

  entries(): Map<string, Setting> {
    if (this.value instanceof Map) return this.value;
    if (this.items().length > 0)
      throw this.refusal("must hold keys", "indent each as `:key: value` below it");
    return new Map();
  }

  /** Lists in lists are flattened, and a single value is a list of one. */
  items(): Setting[] {
    if (Array.isArray(this.value)) return this.value.flatMap((item) => item.items());
    return this.isSet ? [this] : [];
  }

  texts(): string[] {
    return this.items().map((item) => item.text()!);
  }

  text(): string | undefined {
    if (this.value === undefined) return undefined;
    if (typeof this.value !== "string") throw this.refusal("must be text", "put it in quotes");
    return withoutRuby(this.value, this.place);
  }

  flag(otherwise: boolean): boolean {
    const text = this.text();
    if (text !== undefined && !YES.test(text) && !NO.test(text))
      throw this.refusal(`cannot be ${text}`, "write TRUE or FALSE");
    return text === undefined ? otherwise : YES.test(text);
  }

  /** The first choice is the default. */
  choice<T extends string>(...choices: [T, ...T[]]): T {
    const text = this.text() ?? choices[0];
    const chosen = choices.find((choice) => choice === text);
    if (!chosen) throw this.refusal(`cannot be ${text}`, `write one of :${choices.join(", :")}`);
    return chosen;
  }

  refusal(problem: string, remedy: string): Refusal {
    return new Refusal(`${this.name || "the file"} ${problem}`, remedy, this.place);
  }

  /** Maps merge, and other values are replaced. A later list goes first, but for a tool's arguments. */
  mergedWith(later: Setting): Setting {
    const [own, other] = [this.value, later.value];
    if (own instanceof Map && other instanceof Map) {
      const merged = new Map(own);
      for (const [key, inner] of other) merged.set(key, own.get(key)?.mergedWith(inner) ?? inner);
      return new Setting(merged, this.place, this.name);
    }
    if (!Array.isArray(own) || !Array.isArray(other)) return later.isSet ? later : this;
    const items = this.name.endsWith(":arguments:") ? [...own, ...other] : [...other, ...own];
    return new Setting(items, this.place, this.name);
  }
}

export function readSettings(file: string): Setting {
  const lineCounter = new LineCounter();
  // Every scalar stays text, as it was written. Of two equal keys the later one counts.
  const document = parseDocument(readText(file), { schema: "failsafe", uniqueKeys: false, lineCounter });
  const placeAt = (offset = 0): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error) {
    const problem = error.message.split(" at line ")[0]!;
    throw new Refusal(
      `it is not YAML: ${problem}`,
      "check its indentation and its quotes",
      placeAt(error.pos[0]),
    );
  }

  visit(document, {
    Scalar(_, { type, value, range }) {
      if (type === "PLAIN" && ODD_SPACE.test(String(value)))
        throw new Refusal(
          "it has a no-break space or another unusual one, which YAML takes for text",
          "type a plain space in its place, or put the text in quotes",
          placeAt(range?.[0]),
        );
    },
  });

  const convert = (node: unknown, name: string, depth: number): Setting => {
    const place = placeAt((node as Node | null)?.range?.[0]);
    if (isAlias(node)) {
      const target = depth < MOST_DEPTH ? node.resolve(document) : undefined;
      if (!target)
        throw new Refusal(`*${node.source} leads nowhere`, `define &${node.source} before it`, place);
      return convert(target, name, depth + 1);
    }
    if (isSeq(node))
      return new Setting(
        node.items.map((item) => convert(item, name, depth)),
        place,
        name,
      );
    if (!isMap(node)) return new Setting(scalarIn(node), place, name);
    const entries = new Map<string, Setting>();
    for (const { key, value } of node.items) {
      const word = scalarIn(key) ?? "";
      const inner = convert(value, `${name} :${word}:`.trim(), depth);
      if (word !== "<<") entries.set(word, inner);
      else
        for (const [taken, setting] of inner.items().flatMap((item) => [...item.entries()]))
          if (!entries.has(taken)) entries.set(taken, setting);
    }
    return new Setting(entries, place, name);
  };
  return convert(document.contents, "", 0);
}

function scalarIn(node: unknown): string | undefined {
  if (!isScalar(node)) return undefined;
  const text = String(node.value ?? "");
  if (node.type !== "PLAIN") return text;
  return /^(|~|null)$/.test(text) ? undefined : text.replace(/^:(["']?)(.+)\1$/, "$2");
}
