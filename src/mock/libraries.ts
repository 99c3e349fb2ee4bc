// How a mock refers to its real function. A weak reference lets a program link without the function,
// but pulls nothing from a static library. A strong one does the opposite. So a reference is strong
// only if a library that the link will have is known to hold the function.
import fs from "node:fs";
import path from "node:path";
import { runCompiler } from "../compiler.js";
import { indexedSymbols, isArchive } from "../elf/archive.js";
import { readStart } from "../files.js";
import { type Compilation, preprocessorFlags } from "../header/preprocess.js";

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

export async function findLibraries(
  { compiler, flags, folder }: Compilation,
  names: string[],
): Promise<Libraries> {
  if (names.length === 0) return { provided: new Set(), sharedMath: new Set() };
  const folders = valuesOf("-L", flags).map((name) => path.resolve(folder, name));
  const locate = async (file: string): Promise<string | undefined> => {
    const inFolder = folders
      .map((name) => path.join(name, file))
      .find((candidate) => fs.existsSync(candidate));
    if (inFolder) return inFolder;
    const answer = await runCompiler([...compiler, ...preprocessorFlags(flags), `-print-file-name=${file}`], {
      folder,
    }).catch(() => undefined);
    return answer && path.isAbsolute(answer.stdout) && fs.existsSync(answer.stdout)
      ? answer.stdout
      : undefined;
  };

  const hasLibc = !flags.some((flag) => /^-(nostdlib|nodefaultlibs|nolibc)$/.test(flag));
  const libc = hasLibc ? await locate("libc.a") : undefined;
  const beside = (file: string): string => path.join(path.dirname(libc!), file);
  const math = new Set(libc ? symbolsOf(beside("libm.a")) : []);
  const mathIsShared = libc !== undefined && fs.existsSync(beside("libm.so")) && !flags.includes("-static");

  const named = await Promise.all(valuesOf("-l", flags).map((name) => locate(`lib${name}.a`)));
  const archives = [
    libc,
    ...named,
    ...flags.filter((flag) => /^[^-].*\.a$/.test(flag)).map((file) => path.resolve(folder, file)),
  ];
  const provided = new Set([
    ...archives.flatMap((file) => (file ? symbolsOf(file) : [])),
    ...(mathIsShared ? [] : math),
    ...(hasLibc && !libc && !flags.includes("-ffreestanding")
      ? names.filter((name) => ISO_C.test(name))
      : []),
  ]);
  return {
    provided: new Set(names.filter((name) => provided.has(name))),
    sharedMath: mathIsShared ? math : new Set(),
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

function valuesOf(option: string, flags: string[]): string[] {
  return flags.flatMap((flag, index) =>
    flag.startsWith(option) ? flag.slice(option.length) || (flags[index + 1] ?? []) : [],
  );
}
