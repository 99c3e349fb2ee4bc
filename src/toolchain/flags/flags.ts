// The one parser of compiler flags, wherever they come from: the command line, objmock.json,
// compile_commands.json or `objmock cc`.
import fs from "node:fs";
import { Refusal } from "../../support/errors.js";
import { withResponseFiles } from "./response-files.js";
import { JOINED_OR_SEPARATE, LONG_NAMES, LONG_SWITCHES, type Role, roleOf, SEPARATE } from "./table.js";

/** One option with its value, or one file. */
export interface Flag {
  /** The usual spelling: `-I` for `-Iinc`, `-I inc` and `--include-directory=inc`. For a file, its path. */
  name: string;
  value: string | undefined;
  role: Role;
  /** As the compiler is to get it. */
  words: string[];
  /** The option that hands it past the driver, as in `-Wp,-DX`. It then takes effect after all the others. */
  carrier?: Carrier;
}

type Carrier = "-Xpreprocessor" | "-Xclang";

/** Response files are read, from `folder`, so that their flags count like any others. */
export function parseFlags(words: string[], folder = "."): Flag[] {
  return parseWords(withResponseFiles(words, folder), undefined);
}

/** An option at the end that lacks its value would take the next flag that we add. */
export function refuseOpenEnd(flags: Flag[], file?: string): Flag[] {
  const last = flags.at(-1);
  if (last && last.value === undefined && spellingOf(last.name, last.carrier).takesValue)
    throw new Refusal(`the flag ${last.name} has no value`, "give it one, or remove it", file);
  return flags;
}

export function wordsOf(flags: Flag[]): string[] {
  return flags.flatMap(({ words }) => words);
}

export function withRoles(flags: Flag[], ...roles: Role[]): Flag[] {
  return flags.filter(({ role }) => roles.includes(role));
}

export function withoutRoles(flags: Flag[], ...roles: Role[]): Flag[] {
  return flags.filter(({ role }) => !roles.includes(role));
}

/** The values of the options with these names, those of the first name first. */
export function valuesOf(flags: Flag[], ...names: string[]): string[] {
  return names.flatMap((wanted) =>
    flags.flatMap(({ name, value }) => (name === wanted ? (value ?? []) : [])),
  );
}

export function withValue(flag: Flag, value: string): Flag {
  const words = SEPARATE.has(flag.name) ? [`${flag.name}=${value}`] : [flag.name, value];
  return { ...flag, value, words: carried(words, flag.carrier) };
}

/** The flags that say how a source reads and what code it gives, and not what to do with that. */
export function compilingFlags(flags: Flag[]): Flag[] {
  return withoutRoles(flags, "source", "output", "link");
}

function parseWords(words: string[], carrier: Carrier | undefined): Flag[] {
  const flags: Flag[] = [];
  const rest = [...words];
  while (rest.length > 0) {
    const [word] = rest as [string];
    if (word.startsWith("-Wp,")) {
      flags.push(...parseWords(rest.shift()!.split(",").slice(1), "-Xpreprocessor"));
    } else if ((word === "-Xpreprocessor" || word === "-Xclang") && rest.length > 1) {
      // An option and its value each have a carrier of their own.
      const inner: string[] = [];
      while (rest[0] === word && rest.length > 1) inner.push(rest.splice(0, 2)[1]!);
      flags.push(...parseWords(inner, word));
    } else if (isValueOfUnknown(word, flags.at(-1))) {
      flags.at(-1)!.words.push(rest.shift()!);
    } else {
      flags.push(takeFlag(rest, carrier));
    }
  }
  return flags;
}

/** No table has every option that takes a value. A word that can be no file is taken for one. */
function isValueOfUnknown(word: string, previous: Flag | undefined): boolean {
  const isOpen = previous?.role === "code" && previous.words.length === 1;
  return isOpen && /^[^-@.][^.]*$/.test(word) && !fs.existsSync(word);
}

/** Removes one flag from the start of `rest`. */
function takeFlag(rest: string[], carrier: Carrier | undefined): Flag {
  const word = rest.shift()!;
  const { name, joined, takesValue } = spellingOf(word, carrier);
  const separate = takesValue && joined === undefined ? rest.splice(0, 1) : [];
  const words = carried([word, ...separate], carrier);
  const role = roleOf(name);
  if (!carrier) return { name, value: joined ?? separate[0], role, words };

  // Behind a carrier, a word that we do not know may be the value of an option that we do not know.
  const isKnown = role === "output" || role === "preprocessor";
  const otherwise = carrier === "-Xclang" ? "code" : "preprocessor";
  return { name, value: joined ?? separate[0], role: isKnown ? role : otherwise, words, carrier };
}

interface Spelling {
  name: string;
  takesValue: boolean;
  /** The value, if it is in the same word. */
  joined?: string | undefined;
}

function spellingOf(word: string, carrier: Carrier | undefined): Spelling {
  const equals = word.indexOf("=");
  const written = equals < 0 ? word : word.slice(0, equals);
  if (SEPARATE.has(written) || LONG_NAMES.has(written)) {
    const joined = equals < 0 ? undefined : word.slice(equals + 1);
    return { name: LONG_NAMES.get(written) ?? written, takesValue: true, joined };
  }
  // The preprocessor's own -MD names its file, where the driver's does not.
  if (carrier === "-Xpreprocessor" && /^-MM?D$/.test(word)) return { name: word, takesValue: true };
  const name = JOINED_OR_SEPARATE.find((start) => word.startsWith(start));
  if (name) return { name, takesValue: true, joined: word.slice(name.length) || undefined };
  return { name: LONG_SWITCHES.get(word) ?? word, takesValue: false };
}

function carried(words: string[], carrier: Carrier | undefined): string[] {
  if (!carrier) return words;
  // clang reads -Wp,-D as the driver's own -D, so that spelling stays wherever it can.
  const isPlain = carrier === "-Xpreprocessor" && !words.some((word) => word.includes(","));
  return isPlain ? [["-Wp", ...words].join(",")] : words.flatMap((word) => [carrier, word]);
}
