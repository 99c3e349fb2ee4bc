/** @module-tag quick */
import { generatedText } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("Nala's mocks", async ({ box, expect }) => {
  box.write("t.i", "int turn(int angle);\nvoid t(void) { turn_mock_none(); }");
  await box.objmock("nala", "generate_mocks", "t.i");
  await expect(generatedText(box, "nala_mocks.h", "nala_mocks.c")).toMatchFileSnapshot("golden/nala.c");
});
