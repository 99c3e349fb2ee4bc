// Asks the user's compiler for types. Each question is a line that declares a variable of a template that is never
// defined. If that is the line's only error, the type was valid, and the message spells it out. The lack of an
// error would prove nothing, since a compiler does not repeat itself.
import path from "node:path";
import { groupBy } from "../../support/collections.js";
import { packagePath } from "../../support/package-files.js";
import { type CompilerRun, runCompiler } from "../../toolchain/compiler.js";
import { parseFlags, withoutRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { type Compilation, includeSpelling } from "../../toolchain/preprocess.js";
import { IN_ENGLISH, type Toolchain } from "../../toolchain/probe.js";

export interface Question {
  type: string;
  /** It is asked inside these. */
  namespaces?: string[];
}

/** Where the questions are asked: after `text`, which includes the user's files. */
export interface Context {
  compilation: Compilation;
  family: Toolchain["family"];
  text: string;
}

const FILE = "objmock_questions";
const ERROR = new RegExp(`^${FILE}:(\\d+):(?:\\d+:)? error: (.*)`, "gm");
const ANSWER =
  /^aggregate 'objmock_answer<(.*)> [\w:]+' has incomplete|^implicit instantiation of undefined template 'objmock_answer<(.*?)>'/;
const PLAIN_MESSAGES = {
  gcc: ["-fno-diagnostics-show-caret", "-fdiagnostics-color=never"],
  clang: ["-fno-caret-diagnostics", "-ferror-limit=0", "-fno-spell-checking", "-fno-color-diagnostics"],
};

export function including(...files: string[]): string {
  return files.map((file) => `#include ${includeSpelling(path.resolve(file), file)}`).join("\n");
}

/** Each answer is the type as the compiler writes it, or nothing if there is no such type. */
export async function ask(questions: Question[], context: Context): Promise<(string | undefined)[]> {
  if (questions.length === 0) return [];
  const input = [
    including(packagePath("runtime/cpp/traits.h")),
    context.text,
    "template <class> struct objmock_answer;",
    `#line 1 "${FILE}"`,
    ...questions.map(({ type, namespaces }, index) =>
      inNamespaces(namespaces, `objmock_answer<${type} > objmock_${index};`),
    ),
    "",
  ].join("\n");
  const { stderr } = await checkSyntax(input, context);

  const errors = groupBy(stderr.matchAll(ERROR), ([, line]) => Number(line) - 1);
  return questions.map((_, index) => {
    const [only, ...others] = errors.get(index) ?? [];
    const found = others.length === 0 ? ANSWER.exec(only?.[2] ?? "") : null;
    return (found?.[1] ?? found?.[2])?.replace(/(\{anonymous\}|\(anonymous namespace\))::/g, "").trim();
  });
}

export function checkSyntax(input: string, { compilation, family }: Context): Promise<CompilerRun> {
  const { compiler, flags, folder } = compilation;
  const quiet = wordsOf(
    withoutRoles(parseFlags(flags, folder), "diagnostics", "debug", "output", "source", "link"),
  );
  const command = [...compiler, ...quiet, ...PLAIN_MESSAGES[family], "-w", "-fsyntax-only", "-x", "c++", "-"];
  return runCompiler(command, { input, folder, environment: IN_ENGLISH });
}

export function inNamespaces(namespaces: string[] = [], text: string): string {
  return namespaces.reduceRight((inner, name) => `namespace ${name} { ${inner} }`, text);
}
