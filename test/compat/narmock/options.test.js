/** @module-tag quick */
import { expect } from "vitest";
import { idleOptions } from "../../helpers/idle-options.js";
import { test } from "../../helpers/workspace.js";

test.for([
  ["narmock -g narmock.i -k mo.*", []],
  ["narmock -g narmock.i -k mo -s 1024", ["-s", "-k mo"]],
  ["narmock -f -k", ["-k"]],
])("the options without effect in %s", async ([command, idle], { box }) => {
  box.write("narmock.i", "int move(int);\nvoid t(void) { MOCK(move); }");
  expect(await idleOptions(box, command)).toEqual(idle);
});

test("a static is named, since no call reaches its mock", async ({ box }) => {
  box.write("t.i", "static int scale(int raw) { return raw; }\nvoid t(void) { MOCK(scale); }");
  expect(await idleOptions(box, "narmock -g t.i")).toEqual([expect.stringContaining("scale is static")]);
});
