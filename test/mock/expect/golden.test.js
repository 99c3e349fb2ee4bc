/** @module-tag quick */
import { generateWithApis } from "../../../src/mock/generate.ts";
import { generatedText, GOLDEN_HEADER } from "../../helpers/golden.js";
import { test } from "../../helpers/workspace.js";

test("the F_mock API", async ({ box, expect }) => {
  box.write("robot.h", GOLDEN_HEADER);
  const expectations = { prefix: "objmock", moreFunctions: () => ({ header: [], source: [] }) };
  await generateWithApis(
    { headers: [box.path("robot.h")], outDir: box.folder, expect: ["move"] },
    { others: [], expectations },
  );
  await expect(generatedText(box, "mocks.h", "mocks.c")).toMatchFileSnapshot("golden/expectations.c");
});
