/** @module-tag quick */
import { generatedText, GOLDEN_HEADER } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("a mock", async ({ box, expect }) => {
  box.write("robot.h", GOLDEN_HEADER);
  await box.generate("--header robot.h");
  await expect(generatedText(box, "mocks/mocks.h", "mocks/mocks.c")).toMatchFileSnapshot("golden/mocks.c");
});
