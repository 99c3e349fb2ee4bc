// Nala's tests under `objmock test`.
import { expect } from "vitest";
import { findingsOf, runSuites, suite, writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";

test("they run beside those of other dialects", async ({ box }) => {
  suite(box, "int one(void) { return 1; }", "test(own) { assert_eq(1, one()); }");
  writeAll(box, {
    "four.c": "int four(void) { return 4; }",
    "four_test.c": '#include "cutest.h"\ntest(cutest) { assert_eq(4, four()); }',
    "test_two.c": '#include "unity.h"\nvoid test_unity(void) { TEST_ASSERT_EQUAL(2, 2); }',
    "test_three.c": '#include "nala.h"\nTEST(nala) { ASSERT_EQ(3, 3); }\nTEST(bad) { ASSERT_EQ(3, 4); }',
  });
  const { verdicts, stderr } = await runSuites(box);
  expect(verdicts, stderr).toEqual({
    own: "passed",
    cutest: "passed",
    test_unity: "passed",
    nala: "passed",
    bad: "failed",
  });
});

test("--fail-each finds a leak with them", async ({ box }) => {
  writeAll(box, {
    "unit_test.c": '#include "nala.h"\n#include "unit.h"\nTEST(it) { ASSERT_EQ(leaks(), 0); }\n',
    "unit.h": "int leaks(void);\n",
    "unit.c": `#include <stdlib.h>
      int leaks(void) { char *a = malloc(4); if (!a) return -1;
        char *b = malloc(4); if (!b) return -1; free(a); free(b); return 0; }`,
  });
  const run = await runSuites(box, ["--fail-each"]);
  expect(findingsOf(run), run.stderr).toEqual(["3: it leaks what it got from malloc in leaks (unit.c:2)"]);
  expect(run.status).toBe(1);
});
