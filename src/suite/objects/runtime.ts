// Compiles our own C files, for the user's CPU but not under the user's rules.
import { packagePath } from "../../support/package-files.js";
import { type Flag, parseFlags, wordsOf } from "../../toolchain/flags/flags.js";
import type { Runtime } from "../model/recipe.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import { type BuiltObject, compileShared } from "./objects.js";
import { flagsFor } from "../../toolchain/language.js";

export const RUNTIME_INCLUDE = `-I${packagePath("runtime/test")}`;

/** With the first of these, a comparison could take a NaN for any number. */
const NOT_FOR_US =
  /^(-f(fast-math|finite-math-only|unsafe-math.*|associative-math|fp-model=.*|no-honor-.*|single-precision-constant|trapv|instrument-func.*|profile-arcs|test-coverage|freestanding)|--coverage|-pg)$/;
/** All of a program must have these, or they miss things and make others up. */
const WHOLE_PROGRAM_SANITIZERS =
  /^((kernel-)?(hw)?address|memory|thread|dataflow|safe-stack|shadow-call-stack)$/;

export function compileRuntime(
  builder: Builder,
  commonFlags: string[],
  runtime: Runtime,
): Promise<BuiltObject[]> {
  const compile = (sources: string[] = [], leftOut?: RegExp): Promise<BuiltObject>[] => {
    const flags = [...ownFlags(commonFlags).filter((word) => !leftOut?.test(word)), ...runtime.flags];
    return sources.map((source) => compileShared(builder, packagePath(source), flags));
  };
  return allSettled([
    ...compile(runtime.sources),
    ...compile(runtime.unchecked, /^-f(no-)?sanitize/),
    ...compile(runtime.platform, /^-f((no-)?sanitize|pack-struct)/),
  ]);
}

/** The user's CPU, ABI and C library, but not their macros, headers, standard or warnings. */
export function ownFlags(commonFlags: string[]): string[] {
  const isNeeded = ({ name, value = "", role }: Flag): boolean => {
    if (role !== "preprocessor")
      return role !== "standard" && role !== "diagnostics" && !NOT_FOR_US.test(name);
    return /^-[DU]$/.test(name)
      ? value.startsWith("OBJMOCK_")
      : /^-(isystem.*|idirafter|nostdinc)$/.test(name);
  };
  const words = wordsOf(parseFlags(flagsFor("runtime.c", commonFlags)).filter(isNeeded)).map((word) =>
    word === "-Ofast" ? "-O2" : word,
  );
  return [...withoutExtraChecks(words), RUNTIME_INCLUDE, "-std=gnu11", "-w"];
}

/** Some sanitizers flag code that is sound, such as an unsigned sum that wraps. That must not fail the user's test. */
export function withoutExtraChecks(words: string[]): string[] {
  return words.flatMap((word) => {
    if (!word.startsWith("-fsanitize=")) return word;
    const kept = word
      .slice("-fsanitize=".length)
      .split(",")
      .filter((name) => WHOLE_PROGRAM_SANITIZERS.test(name));
    return kept.length > 0 ? `-fsanitize=${kept.join(",")}` : [];
  });
}
