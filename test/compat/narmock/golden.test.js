/** @module-tag quick */
import { generatedText, GOLDEN_HEADER } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("Narmock's API", async ({ box, expect }) => {
  box.write("t.i", `${GOLDEN_HEADER}void t(void) { MOCK(move); }`);
  await box.objmock("narmock", "-g", "t.i");
  await expect(generatedText(box, "__mocks__.h", "__mocks__.c")).toMatchFileSnapshot("golden/narmock.c");
});
