// Writes small projects, and runs `objmock test` on them.
import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "./toolchains.js";

/** `tests` gets the include of objmock.h, unless it has it. */
export function suite(box, unit, tests, name = "unit") {
  box.write(`${name}.c`, unit);
  box.write(`${name}_test.c`, tests.includes("objmock.h") ? tests : `#include "objmock.h"\n${tests}`);
}

export function writeAll(box, files) {
  for (const [name, content] of Object.entries(files))
    box.write(name, typeof content === "string" ? content : JSON.stringify(content));
}

/** Adds to the command's result each test's status by name, as `verdicts`, and its whole report, as `tests`. */
export async function runSuites(box, args = [], options = {}) {
  const report = box.path(".report.json");
  fs.rmSync(report, { force: true });
  const run = await box.try(
    [process.execPath, `${ROOT}dist/objmock.js`, "test", "--json", report, ...args],
    options,
  );
  const all = fs.existsSync(report) ? JSON.parse(box.text(report)).suites.flatMap(({ tests }) => tests) : [];
  const by = (valueOf) => Object.fromEntries(all.map((test) => [test.name, valueOf(test)]));
  return { ...run, tests: by((test) => test), verdicts: by(({ status }) => status) };
}

/** The tests whose names start with `bad_` must fail, and the others must pass. */
export async function expectAsNamed(box, args = [], { warnings = "", ...options } = {}) {
  const run = await runSuites(box, args, options);
  expect(run.stderr).toEqual(warnings instanceof RegExp ? expect.stringMatching(warnings) : warnings);
  const names = Object.keys(run.verdicts);
  expect(names).not.toEqual([]);
  const wanted = Object.fromEntries(
    names.map((name) => [name, name.startsWith("bad_") ? "failed" : "passed"]),
  );
  expect(run.verdicts, run.stdout).toEqual(wanted);
  return run;
}

/** Each finding of --fail-each, as `call that failed: what went wrong`. */
export function findingsOf({ tests }) {
  return Object.values(tests)
    .filter(({ status }) => status !== "passed")
    .map(
      ({ failures: [{ line, details }] }) => `${line}: ${details?.find((text) => text.startsWith("it "))}`,
    );
}

export const words = (text) => text.split(" ").filter(Boolean);
