// What a compiler's command line does, for `objmock cc`.
import path from "node:path";
import { type Flag, parseFlags, valuesOf } from "./flags/flags.js";
import { isCppSource } from "./language.js";

export interface Invocation {
  /** The compiler, after any launcher such as ccache. */
  compiler: string[];
  /** The C or C++ files that it turns into code. */
  sources: string[];
  /** The objects or assembly files that it writes. None if it links, or only preprocesses. */
  outputs: string[];
  /** Its code can catch exceptions, or runs cleanups when one passes. */
  hasExceptions: boolean;
}

const LAUNCHERS = /^(s?ccache|distcc|icecc|env|nice|time)$/;
const WRITES_NO_CODE =
  /^(-E|-MM?|-fsyntax-only|-###|--version|--help|-dump(version|machine|specs)|--?print-.*)$/;
const C_SOURCE = /\.[ci]$/;
const isCpp = (file: string): boolean => isCppSource(file) || file.endsWith(".ii");

export function parseInvocation(command: string[]): Invocation {
  const length = command.findIndex((word) => !LAUNCHERS.test(path.basename(word)) && !/^\w+=/.test(word)) + 1;
  const flags = parseFlags(command.slice(length)).filter(({ carrier }) => !carrier);
  const has = (wanted: string): boolean => flags.some(({ name }) => name === wanted);

  const compiler = command.slice(0, length);
  const invocation: Invocation = {
    compiler,
    sources: [],
    outputs: [],
    hasExceptions: hasExceptions(compiler, flags),
  };
  if (flags.some(({ name }) => WRITES_NO_CODE.test(name))) return invocation;
  const inputs = compiledFiles(flags);
  invocation.sources = inputs.filter(({ isSource }) => isSource).map(({ file }) => file);
  const extension = has("-S") ? ".s" : has("-c") ? ".o" : undefined;
  if (extension && inputs.length > 0) {
    const output = valuesOf(flags, "-o").at(-1);
    invocation.outputs =
      output === undefined ? inputs.map(({ file }) => path.parse(file).name + extension) : [output];
  }
  return invocation;
}

/** Each gives code. Those that are not sources are assembly. `-x` names the language of the files after it. */
function compiledFiles(flags: Flag[]): { file: string; isSource: boolean }[] {
  let language = "none";
  return flags.flatMap(({ name: file, value, role }) => {
    if (file === "-x") language = value ?? "none";
    if (role !== "source") return [];
    if (language === "none")
      return /\.(h|hh|hpp)$/.test(file) ? [] : { file, isSource: C_SOURCE.test(file) || isCpp(file) };
    return language.endsWith("header") ? [] : { file, isSource: !language.startsWith("assembler") };
  });
}

function hasExceptions(compiler: string[], flags: Flag[]): boolean {
  const choice = flags.findLast(({ name }) => /^-f(no-)?exceptions$/.test(name));
  if (choice) return choice.name === "-fexceptions";
  const asksForThem = ({ name, value, role }: Flag): boolean =>
    name === "-fnon-call-exceptions" ||
    (name === "-x" && value === "c++") ||
    (role === "source" && isCpp(name));
  return /\+\+(-[\d.]+)?$/.test(compiler.at(-1) ?? "") || flags.some(asksForThem);
}
