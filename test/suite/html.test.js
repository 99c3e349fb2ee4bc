import { expect } from "vitest";
import { runSuites, suite } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

test("a browser shows the failures and the coverage, and users' text stays text", async ({ box }) => {
  const attack = "</pre><script>document.title='run'</script>";
  suite(
    box,
    `const char *name(int n)\n{\n  if (n)\n    return "<b>never</b>";\n  return "a${attack}";\n}`,
    `test(good) {}\ntest(wrong) { assert_eq("b${attack}", name(0)); }`,
  );
  await runSuites(box, ["--html", "report", "--coverage"]);
  // Chromium's sandbox does not start for root, and the page is our own file.
  const browser = ["chromium", "--headless", "--no-sandbox", `--user-data-dir=${box.path("profile")}`];
  const { stdout: page } = await box.try([
    ...browser,
    "--dump-dom",
    `file://${box.path("report/index.html")}`,
  ]);
  expect(page).toContain("<title>Tests: 1 passed, 1 failed</title>");
  expect(page).not.toContain("<script>");
  expect(page).toMatch(/expected: "<mark>b<\/mark>&lt;\/pre&gt;.*\n.*actual: +"<mark>a<\/mark>/);
  expect(page).toContain(
    '<tr class="missed"><td>4</td><td>0</td><td>    return "&lt;b&gt;never&lt;/b&gt;";</td></tr>',
  );
});
