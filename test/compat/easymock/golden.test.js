/** @module-tag quick */
import { generatedText, GOLDEN_HEADER } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("EasyMock's API", async ({ box, expect }) => {
  box.write("robot.h", GOLDEN_HEADER);
  await box.generate("--header robot.h --api easymock --generate-comparator-of point");
  await expect(generatedText(box, "mocks/easyMock_robot.h", "mocks/easyMock_robot.c")).toMatchFileSnapshot(
    "golden/easymock.c",
  );
});
