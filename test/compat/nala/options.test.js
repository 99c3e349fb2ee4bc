/** @module-tag quick */
import fs from "node:fs";
import { expect } from "vitest";
import { idleOptions } from "../../helpers/idle-options.js";
import { test } from "../../helpers/workspace.js";

const NALA = "nala -d generate_mocks nala.i";

function writeInputs(box) {
  box.write("nala.i", "int move(int), open(char *, ...);\nvoid t(void) { move_mock_none(); }");
  box.write("names.txt", "move(steps)");
  box.write("others.txt", "turn(angle)");
}

test.for([
  [`${NALA} -n move -r names.txt -c`, []],
  [
    `${NALA} -i move -i turn -n move -F -r others.txt`,
    [
      "--implementation turn",
      "--no-implementation move",
      "--no-real-variadic-functions",
      "--rename-parameters-file others.txt",
    ],
  ],
  [`${NALA} -R -r names.txt`, ["--rename-parameters-file"]],
])("the options without effect in %s", async ([command, idle], { box }) => {
  writeInputs(box);
  expect(await idleOptions(box, command)).toEqual(idle);
});

test("--no-cache gives unchanged files a new time", async ({ box }) => {
  writeInputs(box);
  await idleOptions(box, NALA);
  fs.utimesSync(box.path("nala_mocks.ldflags"), 0, 0);
  await idleOptions(box, `${NALA} --no-cache`);
  expect(fs.statSync(box.path("nala_mocks.ldflags")).mtimeMs).toBeGreaterThan(0);
});

test("objmock's own F_mock API keeps Nala's names", async ({ box }) => {
  box.write("api.h", "int move(int);");
  await box.generate("--header api.h --replace --expect move");
  const source = `#include "mocks.h"
    int main(void) {
      int handle = move_mock_once(3, 4);
      CHECK(4, move(3));
      struct nala_move_params_t *seen = move_mock_get_params_in(handle);
      CHECK(3, seen->nala_0);
      nala_assert_all_mocks_completed();
      DONE();
    }`;
  expect(await box.check(source, [await box.compile("mocks/mocks.c")])).toBe("ok");
});

test("a static is named, since no call reaches its mock", async ({ box }) => {
  box.write("t.i", "static int scale(int raw) { return raw; }\nvoid t(void) { scale_mock_none(); }");
  expect(await idleOptions(box, "nala generate_mocks t.i")).toEqual([
    expect.stringContaining("scale is static"),
  ]);
});
