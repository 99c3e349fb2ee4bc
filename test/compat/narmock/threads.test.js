import { expect } from "vitest";
import { BUILDS, CLEAN, HEADER, run } from "../../helpers/threads.js";
import { test } from "../../helpers/workspace.js";

test.for(BUILDS)("Narmock loses no call: %s", async (flags, { box }) => {
  box.write("uses.c", `#include "${HEADER}"\nvoid f(void) { MOCK(add); }`);
  await box.must(["gcc", "-E", "uses.c", "-o", "uses.i"]);
  await box.objmock("narmock", "-g", "uses.i");
  expect(await run(box, "narmock", ["__mocks__.c", "-Wl,--wrap=add"], flags)).toEqual(CLEAN);
});
