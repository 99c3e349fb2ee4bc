// Sorts a user's compiler flags by the steps that need them.
import path from "node:path";

export interface Flags {
  compile: string[];
  /** Libraries, objects and linker options. They go last in the link. */
  link: string[];
  /** Further C or assembly files, which are linked as they are. */
  sources: string[];
}

const TAKES_VALUE =
  /^(-[DUILlTuzBx]|-X\w+|-i(nclude|macros|system|quote|dirafter)|-target|-mllvm|--param|--sysroot|-M[FTQ]|-o)$/;
const TAKES_PATH = /^(-[ILT]|-i(?:nclude|macros|system|quote|dirafter))(.*)$/;
const FOR_THE_LINK =
  /^(-[lLTuz]|-Wl,|-Xlinker|-fuse-ld|-(no-)?pie$|-static|-nostartfiles|-nostdlib$|-rdynamic|[^-].*\.(o|a|so[.\d]*)$)/;
const FOR_THE_PREPROCESSOR =
  /^(-[DUI]|-i(nclude|macros|system|quote|dirafter)|-std=|-ansi|-f(un)?signed-char|-f(ms|plan9)-extensions)/;
const CHOOSES_OUTPUT = /^(-[co]$|-M)/;

/** Each option with its value, if that is a word of its own. */
function optionsIn(words: string[]): string[][] {
  const options: string[][] = [];
  for (let index = 0; index < words.length; index++) {
    options.push(TAKES_VALUE.test(words[index]!) ? words.slice(index, ++index + 1) : [words[index]!]);
  }
  return options;
}

export function sortFlags(words: string[]): Flags {
  const flags: Flags = { compile: [], link: [], sources: [] };
  for (const option of optionsIn(words).filter(([word]) => !CHOOSES_OUTPUT.test(word!))) {
    const [word = ""] = option;
    (/^[^-].*\.[csS]$/.test(word)
      ? flags.sources
      : FOR_THE_LINK.test(word)
        ? flags.link
        : flags.compile
    ).push(...option);
  }
  return flags;
}

/** For flags whose paths count from another folder. */
export function withAbsolutePaths(words: string[], folder: string): string[] {
  return optionsIn(words).flatMap((option) => {
    const [word = "", value] = option;
    const [, name, joined] = TAKES_PATH.exec(word) ?? [];
    if (name) return [name, path.resolve(folder, value ?? joined!)];
    return /^[^-].*\.([csSoa]|so)$/.test(word) ? [path.resolve(folder, word)] : option;
  });
}

/** What decides how the source reads, and not which CPU it is for. */
export function languageFlags(words: string[]): string[] {
  return optionsIn(words)
    .filter(([word]) => FOR_THE_PREPROCESSOR.test(word!))
    .flat();
}

/** For our own C files: the user's CPU and sanitizers, but not their macros, headers, standard or warnings. */
export function machineFlags(words: string[]): string[] {
  const isTheirs = ([word = ""]: string[]): boolean =>
    /^(-[DU](?!OBJMOCK_)|-I|-i(nclude|macros|quote)|-std=|-ansi|-W(?![alp],)|-pedantic|--coverage)/.test(
      word,
    );
  return optionsIn(words)
    .filter((option) => !isTheirs(option))
    .flat();
}
