/** @module-tag quick */
import { generatedText, GOLDEN_HEADER } from "../helpers/golden.js";
import { expectAsNamed, suite } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

test("what objmock test adds to a unit and to its test", async ({ box, expect }) => {
  suite(
    box,
    `${GOLDEN_HEADER}extern struct point home;\nstatic int trips;\nint go_home(void) { trips++; return move(&home, "late"); }`,
    `int move(const struct point *to, const char *why) { return 1; }
     void setUp(void) { trips = 0; }
     test(goes) { assert_eq(1, go_home()); assert_eq(((struct point){0, 0}), home); }`,
  );
  await expectAsNamed(box);
  const files = ["keep.h", "unit.h", "tail.h", "members.c", "storage.s"].map(
    (name) => `build/objmock/host/unit_test/objmock_${name}`,
  );
  await expect(generatedText(box, ...files)).toMatchFileSnapshot("golden/suite.c");
});
