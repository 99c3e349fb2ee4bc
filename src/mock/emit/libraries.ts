// How a mock refers to its real function. A weak reference lets a program link without the function,
// but pulls nothing from a static library. A strong one does the opposite. So a reference is strong
// only if a library that the link will have is known to hold the function.
import fs from "node:fs";
import path from "node:path";
import { indexedSymbols, isArchive } from "../../elf/archive.js";
import { remembered } from "../../support/collections.js";
import { readStart } from "../../support/files/files.js";
import { runCompiler } from "../../toolchain/compiler.js";
import { parseFlags, valuesOf, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import type { Compilation } from "../../toolchain/preprocess.js";

export interface Libraries {
  /** Names that are safe to refer to strongly. */
  provided: Set<string>;
  /** The names in a shared libm, which the link may or may not have. */
  sharedMath: Set<string>;
}

const LONGEST_LINKER_SCRIPT = 4096;

/** For a compiler that cannot say where its libc is: what any C library has. */
const ISO_C =
  /^(mem(cpy|move|set|cmp|chr)|str(n?(cpy|cat|cmp)|len|r?chr|str|c?spn|pbrk|tok|error|to(u?ll?|[fd]))|ato([if]|ll?)|l?l?(abs|div)|s?rand|qsort|bsearch|[mc]alloc|realloc|free|abort|exit|v?(f|s|sn)?printf|v?[fs]?scanf|f?puts|f?putc|putchar|f(open|close|read|write|gets|getc|flush|seek|tell)|is(alnum|alpha|cntrl|digit|graph|lower|print|punct|space|upper|xdigit)|to(low|upp)er)$/;

interface Libc {
  /** Absent if the compiler cannot say where it is. */
  symbols: Set<string> | undefined;
  math: Set<string>;
  hasSharedMath: boolean;
}

const NO_LIBC: Libc = { symbols: new Set(), math: new Set(), hasSharedMath: false };

/** By the flags that choose it. A run asks for each of its suites. */
const knownLibcs = new Map<string, Promise<Libc>>();

export async function findLibraries(
  { compiler, flags: words, folder }: Compilation,
  names: string[],
): Promise<Libraries> {
  if (names.length === 0) return { provided: new Set(), sharedMath: new Set() };
  const flags = parseFlags(words, folder);
  const has = (pattern: RegExp): boolean => flags.some(({ name }) => pattern.test(name));
  const folders = valuesOf(flags, "-L").map((name) => path.resolve(folder, name));
  const command = [...compiler, ...wordsOf(withRoles(flags, "target"))];
  const locate = async (file: string): Promise<string | undefined> => {
    const inFolder = folders
      .map((name) => path.join(name, file))
      .find((candidate) => fs.existsSync(candidate));
    if (inFolder) return inFolder;
    const answer = await runCompiler([...command, `-print-file-name=${file}`], { folder }).catch(
      () => undefined,
    );
    return answer && path.isAbsolute(answer.stdout) && fs.existsSync(answer.stdout)
      ? answer.stdout
      : undefined;
  };

  const libc = has(/^-(nostdlib|nodefaultlibs|nolibc)$/)
    ? NO_LIBC
    : await remembered(knownLibcs, JSON.stringify([command, folders, folder]), async () =>
        readLibc(await locate("libc.a")),
      );
  const mathIsShared = libc.hasSharedMath && !has(/^-static$/);
  const isInLibc = (name: string): boolean =>
    libc.symbols?.has(name) ?? (!has(/^-ffreestanding$/) && ISO_C.test(name));

  const named = await Promise.all(valuesOf(flags, "-l").map((name) => locate(`lib${name}.a`)));
  const given = flags
    .filter(({ name }) => /^[^-].*\.a$/.test(name))
    .map(({ name }) => path.resolve(folder, name));
  const inArchives = new Set([...named, ...given].flatMap((file) => (file ? symbolsOf(file) : [])));
  const isProvided = (name: string): boolean =>
    isInLibc(name) || inArchives.has(name) || (!mathIsShared && libc.math.has(name));
  return { provided: new Set(names.filter(isProvided)), sharedMath: mathIsShared ? libc.math : new Set() };
}

function readLibc(archive: string | undefined): Libc {
  if (!archive) return { ...NO_LIBC, symbols: undefined };
  const beside = (file: string): string => path.join(path.dirname(archive), file);
  return {
    symbols: new Set(symbolsOf(archive)),
    math: new Set(symbolsOf(beside("libm.a"))),
    hasSharedMath: fs.existsSync(beside("libm.so")),
  };
}

/** glibc's libm.a is a linker script that names the real archives. */
function symbolsOf(file: string, followsScript = true): string[] {
  if (!fs.existsSync(file)) return [];
  const bytes = readStart(file, LONGEST_LINKER_SCRIPT);
  if (isArchive(bytes)) return indexedSymbols((size) => readStart(file, size));
  const named = followsScript ? bytes.toString().match(/\/[^\s()]+\.a\b/g) : null;
  return named?.flatMap((inner) => symbolsOf(inner, false)) ?? [];
}
