// What a compiler's command line does, for `objmock cc`.
import fs from "node:fs";
import path from "node:path";
import { splitWords } from "../shell-words.js";
import { readText } from "../files.js";

export interface Invocation {
  /** The compiler, after any launcher such as ccache. */
  compiler: string[];
  /** The C or C++ files that it turns into code. */
  sources: string[];
  /** The objects or assembly files that it writes. None if it links, or only preprocesses. */
  outputs: string[];
}

const LAUNCHERS = /^(s?ccache|distcc|icecc|env|nice|time)$/;
const TAKES_VALUE =
  /^(-[oxIDULlTuzB]|-M[FTQJ]|-X\w+|-i(nclude|macros|system|quote|dirafter|sysroot|prefix)|-target|-mllvm|-dumpbase|-dumpdir|--param|--sysroot|--output|-aux-info)$/;
const WRITES_NO_CODE =
  /^(-E|-MM?|-fsyntax-only|-###|--version|--help|-dump(version|machine|specs)|-print-.*)$/;
const SHORT_FORMS = new Map([
  ["--compile", "-c"],
  ["--assemble", "-S"],
  ["--preprocess", "-E"],
]);
const SOURCE = /\.(c|i|cc|cpp|cxx|C|ii)$/;

export function parseInvocation(command: string[]): Invocation {
  const length = command.findIndex((word) => !LAUNCHERS.test(path.basename(word)) && !/^\w+=/.test(word)) + 1;
  const args = command.slice(length).flatMap(expandResponseFile);
  const inputs: { file: string; isSource: boolean }[] = [];
  const flags = new Set<string>();
  let output: string | undefined;
  let language = "none";

  for (let index = 0; index < args.length; index++) {
    const word = args[index]!;
    const value = TAKES_VALUE.test(word) ? args[++index] : undefined;
    if (/^(-o|--output)/.test(word)) output = value ?? word.replace(/^(-o|--output=)/, "");
    else if (word.startsWith("-x")) language = value ?? word.slice(2);
    else if (word.startsWith("-") && word !== "-") flags.add(SHORT_FORMS.get(word) ?? word);
    else if (language === "none" ? !/\.(h|hh|hpp|o|a|so)$/.test(word) : !language.endsWith("header")) {
      inputs.push({
        file: word,
        isSource: language === "none" ? SOURCE.test(word) : !language.startsWith("assembler"),
      });
    }
  }

  const invocation: Invocation = { compiler: command.slice(0, length), sources: [], outputs: [] };
  if ([...flags].some((flag) => WRITES_NO_CODE.test(flag))) return invocation;
  invocation.sources = inputs.filter(({ isSource }) => isSource).map(({ file }) => file);
  const extension = flags.has("-S") ? ".s" : flags.has("-c") ? ".o" : undefined;
  if (extension && inputs.length > 0) {
    invocation.outputs =
      output === undefined ? inputs.map(({ file }) => path.parse(file).name + extension) : [output];
  }
  return invocation;
}

function expandResponseFile(word: string): string[] {
  return word.startsWith("@") && fs.existsSync(word.slice(1)) ? splitWords(readText(word.slice(1))) : [word];
}
