import { expect } from "vitest";
import { BUILDS, CLEAN, HEADER, run } from "../../helpers/threads.js";
import { test } from "../../helpers/workspace.js";

test.for(BUILDS)("EasyMock loses no call and no error: %s", async (flags, { box }) => {
  await box.generate(["--header", HEADER, "--api", "easymock"]);
  expect(await run(box, "easymock", ["mocks/easyMock_calls.c"], flags)).toEqual(CLEAN);
});
