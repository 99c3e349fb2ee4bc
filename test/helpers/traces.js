// Records a run of a small program, and replays its trace.
import { expect } from "vitest";
import { runSuites, words, writeAll } from "./suites.js";

export const tryObjmock = (box, command) => box.objmock(...words(command));

/** `files` has unit.c and main.c. The program must do the same with the recorded unit as without. */
export async function record(box, files, { cc = "gcc", flags = "" } = {}) {
  writeAll(box, files);
  await box.objmock("record", "unit.c", "--cc", cc, "--", ...words(flags));
  await box.checkWithReadelf("unit.o");
  const runs = [];
  for (const unit of ["unit.c", "unit.o"]) {
    await box.must([cc, "-w", ...words(flags), "main.c", unit, "-o", "program", "-pthread", "-lm"]);
    runs.push(await box.try([box.path("program")]));
  }
  expect(runs[1]).toEqual(runs[0]);
  return runs[0];
}

/** Gives the command's result, and the test file as `text`. Its tests must pass. */
export async function replay(box, { cc = "gcc", flags = "" } = {}) {
  const result = await tryObjmock(box, `replay unit.trace --cc ${cc}`);
  expect(result.status, result.stderr).toBe(0);
  const run = await runSuites(box, ["--cc", cc, "--", ...words(flags)]);
  expect(run, run.stdout).toMatchObject({ status: 0, stderr: "" });
  return { ...result, text: box.text("unit_test.c") };
}

/** Each change of the unit must fail a test. */
export async function expectCaught(box, changes) {
  const source = box.text("unit.c");
  for (const [before, after] of changes) {
    expect(source).toContain(before);
    box.write("unit.c", source.replace(before, after));
    await box.must(["gcc", "-fsyntax-only", "unit.c"]);
    expect((await runSuites(box)).status, `${before} -> ${after}`).toBe(1);
  }
}
