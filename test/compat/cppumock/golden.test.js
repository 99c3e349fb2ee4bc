/** @module-tag quick */
import { generatedText, GOLDEN_HEADER } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("the calls of CppUMock", async ({ box, expect }) => {
  box.write("robot.h", GOLDEN_HEADER);
  await box.generate("--header robot.h --api cppumock");
  await expect(generatedText(box, "mocks/mocks.c")).toMatchFileSnapshot("golden/cppumock.c");
});
