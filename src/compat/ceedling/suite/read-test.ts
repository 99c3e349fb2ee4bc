// The step that finds a file's tests and includes.
import fs from "node:fs";
import path from "node:path";
import { stringLiteral } from "../../../mock/emit/c-text.js";
import { GENERATED_COPY } from "../../../suite/plan/test-text.js";
import { makeFolder, readBytes, writeIfChanged } from "../../../support/files/files.js";
import { closingOf, ownLines, tokensOf, withoutDirectives } from "../text/c-files.js";
import { marked, scanTest, type TestScan } from "../unity/scan.js";
import { mockIncludesIn, type UnityJob } from "./job.js";

export function readTest(job: UnityJob): Promise<TestScan> {
  const { builder, suite, recipe, rules, code } = job;
  const { test } = suite;
  const preprocessesTests = rules.preprocessesTests && mayDependOnMacros(code, test);
  const text = marked(code, test, preprocessesTests);
  const standIns = path.join(suite.folder, "stand-ins");
  const mocks = mockIncludesIn(job, code);
  const copy = path.join(suite.folder, "reading.c");
  const flags = [
    "-iquote",
    path.dirname(test),
    `-I${standIns}`,
    ...recipe.commonFlags,
    ...job.extraFlags,
    "-w",
  ];
  const { testPrefix, hasParameterTests } = rules;

  return builder.step(
    copy,
    [text, mocks, flags, testPrefix, hasParameterTests, preprocessesTests],
    async () => {
      if (!preprocessesTests)
        return { inputs: [test], outputs: [], result: scanTest(withoutDirectives(text), test, rules) };
      // The mocks are not written yet, so the headers that they stand for supply the macros.
      fs.rmSync(standIns, { recursive: true, force: true });
      for (const [include, original] of mocks) {
        makeFolder(path.dirname(path.join(standIns, include)));
        writeIfChanged(path.join(standIns, include), `#include "${original}"\n`);
      }
      writeIfChanged(copy, `${GENERATED_COPY}\n#line 1 ${stringLiteral(test)}\n${text}\n`);
      const object = `${copy}.i`;
      const dependencies = await builder
        .compile({ source: copy, object, flags }, recipe.toolchain, "-E")
        .catch((error: { file?: string }) => {
          error.file = test;
          throw error;
        });
      const result = scanTest(ownLines(readBytes(object).toString(), test), test, rules);
      return { ...dependencies, inputs: [...dependencies.inputs, test], outputs: [], result };
    },
  );
}

/** Otherwise the preprocessor would find the same tests and includes, and only cost time. */
function mayDependOnMacros(code: string, file: string): boolean {
  if (/^[ \t]*#[ \t]*(if|include[ \t]*\w|define.*\b(void|test|spec|should))/m.test(code)) return true;
  const tokens = tokensOf(withoutDirectives(code), file);
  for (let position = 0; position < tokens.length; position++) {
    const { text, isWord } = tokens[position]!;
    if (/^[({]$/.test(text)) position = closingOf(tokens, position);
    // Outside functions, a macro may stand for a test, or for its `void`.
    const startsStatement = !tokens[position - 1]?.isWord && tokens[position - 1]?.text !== "*";
    const next = tokens[position + 1]?.text ?? "";
    if (isWord && startsStatement && text !== "void" && /^(\(|void$|test|spec|should)/.test(next))
      return true;
  }
  return false;
}
