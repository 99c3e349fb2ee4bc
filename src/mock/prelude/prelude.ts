// The top of mocks.h: the includes and types of every source, header and object, merged.
import { declare } from "../../header/print.js";
import { groupBy, unique } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { isTranslationUnit, type Origin, type Prototype, type Style } from "../select/model.js";
import { debugPieces } from "./from-debug-info.js";
import { SourcePrelude } from "./from-source.js";

export interface Piece {
  text: string;
  /** Typedef names, enumerators, and tags as `struct x`. */
  defines: string[];
  /** It declares a variable only for the sake of a type, and so never keeps its own name. */
  isStandIn?: boolean;
}

export interface Prelude {
  text: string;
  style: Style;
  /** Two files may each have a private type of one name. This gives C text the names that are in force. */
  rename(origin: Origin, text: string): string;
}

const NAME =
  /\b(?:struct|union|enum)\s+(?:__attribute__\s*\(\(.*?\)\)\s*)?[\w$\u0080-\uffff]+|[\w$\u0080-\uffff]+/g;

export function buildPrelude(
  units: TranslationUnit[],
  prototypes: Prototype[],
  outDir: string,
  style: Style = {},
): Prelude {
  const byOrigin = groupBy(prototypes, ({ origin }) => origin);
  const included = { files: new Set<string>(), types: new Map<string, string>() };
  const sources = new Map(
    units.map((unit) => {
      const source = new SourcePrelude(unit, outDir, structuredClone(included));
      source.addPublicTo(included);
      return [unit, source];
    }),
  );
  const fromHeaders = new Set(included.types.keys());
  const definitions = new Map<string, string>();
  const renamings = new Map<Origin, Map<string, string>>();
  const lines: string[] = [];
  const tags: string[] = [];

  for (const origin of unique<Origin>([...units, ...byOrigin.keys()])) {
    const types = (byOrigin.get(origin) ?? []).map(({ type }) => type);
    const spelled = (): string =>
      [...types.map((type) => declare(type)), origin === units[0] ? (style.alsoNeeded ?? "") : ""].join("\n");
    const pieces = isTranslationUnit(origin)
      ? sources.get(origin)!.pieces(spelled(), origin === units[0] ? style : {})
      : debugPieces(origin, types, (name) => fromHeaders.has(name));
    const renaming = avoidClashes(pieces, definitions, fromHeaders, renamings.size + 1);
    renamings.set(origin, renaming);

    for (const piece of pieces) {
      const text = renamed(piece.text, renaming);
      const names = piece.defines.map((name) => renamed(name, renaming));
      const isRepeated =
        names.some((name) => definitions.has(name)) || (!isTranslationUnit(origin) && lines.includes(text));
      if (!isRepeated) lines.push(text);
      for (const name of names) definitions.set(name, text);
    }
    const mentions = renamed(
      [spelled(), ...pieces.filter(({ defines }) => defines.length > 0).map(({ text }) => text)].join("\n"),
      renaming,
    );
    tags.push(
      ...namesIn(mentions).filter(
        (name) => /^(struct|union) (?!__attribute)/.test(name) && !fromHeaders.has(name),
      ),
    );
  }

  const weak = unique([...sources.values()].flatMap((source) => source.definitionsInHeaders())).map(
    (name) => `#pragma weak ${name}`,
  );
  // A tag that first appears in a parameter list would mean nothing outside it.
  const text = [...unique(tags).map((tag) => `${tag};`), ...weak, ...lines].join("\n");
  return { text, style, rename: (origin, code) => renamed(code, renamings.get(origin)!) };
}

export function namesIn(text: string): string[] {
  return (text.match(NAME) ?? []).map(normalised);
}

/** A piece that changes because it uses a renamed type clashes in turn, so this repeats until none does. */
function avoidClashes(
  pieces: Piece[],
  definitions: Map<string, string>,
  fromHeaders: Set<string>,
  number: number,
): Map<string, string> {
  const renaming = new Map<string, string>();
  for (let size = -1; size !== renaming.size;) {
    size = renaming.size;
    for (const { text, defines, isStandIn } of pieces) {
      const clashes = (name: string): boolean =>
        fromHeaders.has(name) || (definitions.has(name) && definitions.get(name) !== renamed(text, renaming));
      if (!isStandIn && !defines.some(clashes)) continue;
      for (const name of defines)
        renaming.set(name, isStandIn ? `objmock_unit_${number}_${name}` : `${name}_${number}`);
    }
  }
  return renaming;
}

function renamed(text: string, renaming: Map<string, string>): string {
  if (renaming.size === 0 || text.startsWith("#")) return text;
  const lastWord = /[\w$\u0080-\uffff]+$/;
  return text.replace(NAME, (name) => {
    const replacement = renaming.get(normalised(name));
    return replacement ? name.replace(lastWord, () => lastWord.exec(replacement)![0]) : name;
  });
}

function normalised(name: string): string {
  return name.replace(/\s+(__attribute__\s*\(\(.*\)\)\s*)?/, " ");
}
