// A test in C++ is compiled as a copy. Classes have members called `test` and `skip`, as std::bitset does, so those
// cannot be macros there, and the copy has their long names.
import path from "node:path";
import { lines, paragraphs } from "../../mock/emit/c-text.js";
import { makeFolder, readBytes, writeIfChanged } from "../../support/files/files.js";
import type { Suite } from "../model/suite.js";
import { writeTail } from "../objects/tail.js";
import { GENERATED_COPY, type TestText } from "../plan/test-text.js";
import type { TestJob } from "./compile.js";
import { bytesOf, lineMarker } from "./included-unit.js";

const PASSED_OVER =
  /R"([^\s()\\"]{0,16})\([^]*?\)\1"|"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\/\*[^]*?\*\/|\/\/.*/;
const OUR_USES = {
  test: /(?<=(?:^|[;{})/])[ \t]*)test(?=\s*\([\w\s#]+\)[ \t\r]*(?:$|[{\\/]))/,
  skip: /(?<=(?:^|[;{})]|\belse)\s*)skip(?=\s*\(\s*")/,
};

/** C++ has other words for these. */
const IN_CPP = {
  restrict: "__restrict",
  _Noreturn: "__attribute__((__noreturn__))",
  _Static_assert: "static_assert",
  _Alignas: "alignas",
  _Alignof: "alignof",
  _Thread_local: "__thread",
};

/** A unit in C may have these as names. Lines of our own, which the first part passes over, mean the keywords. */
const CPP_KEYWORD =
  /^(?:#|OBJMOCK_TYPES|template <).*|\/\*[^]*?\*\/|\b(class|new|delete|this|private|protected|public|template|typename|namespace|using|operator|friend|virtual|try|catch|throw|explicit|export|mutable)\b/gm;

/** The lines that include the mocks of a unit in C. A name that is a keyword of C++ gets an underscore at its end. */
export function includeOfCMocks(folder: string): string {
  const inC = readBytes(path.join(folder, "objmock_mocks.h")).toString("latin1");
  const inCpp = inC.replace(CPP_KEYWORD, (found, keyword?: string) => (keyword ? `${keyword}_` : found));
  writeIfChanged(path.join(folder, "objmock_mocks.hpp"), Buffer.from(inCpp, "latin1"));
  return lines(
    Object.entries(IN_CPP).map(([word, meaning]) => `#ifndef ${word}\n#define ${word} ${meaning}\n#endif`),
    '#include "objmock_mocks.hpp"',
  );
}

/** The test's lines, each in its own place. */
export function linesOfCopy(test: string): string[] {
  const uses = Object.values(OUR_USES).map(({ source }) => source);
  const pattern = new RegExp([PASSED_OVER.source, ...uses].join("|"), "gm");
  return bytesOf(test)
    .replace(pattern, (found) => (Object.hasOwn(OUR_USES, found) ? `objmock_${found}` : found))
    .split("\n");
}

/** The short names stay macros if the copy cannot do without them, as when a header of the test's has tests. */
export function flagsForCopy({ test }: Suite, { own, code }: TestText): string[] {
  const inHeaders = code.slice(own.length);
  const isMacro = {
    test: new RegExp(OUR_USES.test, "m").test(inHeaders),
    skip: new RegExp(OUR_USES.skip, "m").test(inHeaders) || /^\s*skip\s*\(\s*[^"\s]/m.test(own),
  };
  const unneeded = Object.entries(isMacro).flatMap(([name, isNeeded]) => (isNeeded ? [] : name));
  return ["-iquote", path.dirname(test), ...unneeded.map((name) => `-DOBJMOCK_PROJECT_HAS_${name}`)];
}

export function writeCopy({ folder }: Suite, name: string, text: string): string {
  makeFolder(folder);
  writeIfChanged(path.join(folder, name), Buffer.from(`${GENERATED_COPY}\n${text}\n`, "latin1"));
  return path.join(folder, name);
}

/** For a unit in C. */
export function withCppCopy(job: TestJob): TestJob {
  const { suite, text, recipe } = job;
  return {
    ...job,
    source: writeCopy(suite, "objmock_whole.cpp", lines(lineMarker(1, suite.test), linesOfCopy(suite.test))),
    recipe: { ...recipe, testFlags: [...flagsForCopy(suite, text), ...recipe.testFlags] },
  };
}

/** The runner calls the functions in `forRunner`. */
export function writeCppTail(folder: string, forRunner: string, more = ""): [source: string, header: string] {
  const text = paragraphs(lines('extern "C" {', forRunner, "}"), more, '#include "../cpp/after-test.h"');
  return writeTail(folder, "objmock_tail", text, ".cpp");
}
