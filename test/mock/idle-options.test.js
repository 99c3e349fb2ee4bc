// An option that can have no effect is named, and the command still succeeds.
import { expect } from "vitest";
import { idleOptions } from "../helpers/idle-options.js";
import { test } from "../helpers/workspace.js";

function writeInputs(box) {
  box.write("api.h", "struct point { int x, y; };\nint move(int *steps, struct point *to);");
  box.write("plain_test.c", "void t(void) { objmock.move.retval = 1; }");
  box.write("expecting_test.c", "void t(void) { move_mock_once(1); }");
}

const GENERATE = "generate --header api.h";

test.for([
  [`${GENERATE} --test expecting_test.c --expect mo* --only m* --exclude mem*`, []],
  [`${GENERATE} --api cppumock --output-parameter move.steps`, []],
  [`${GENERATE} --api easymock --generate-comparator-of point`, []],
  [
    `${GENERATE} --output-parameter move.steps --generate-comparator-of point --pointers`,
    ["--pointers", "--output-parameter", "--generate-comparator-of"],
  ],
  [
    `${GENERATE} --only move,x* --exclude mvoe --expect turn --test plain_test.c`,
    ["--only x*", "--exclude mvoe", "--expect turn", "--test plain_test.c"],
  ],
  [
    `${GENERATE} --api cppumock --expect move --test expecting_test.c --output-parameter move.step`,
    ["--test", "--expect", "--output-parameter move.step"],
  ],
])("%s", async ([command, idle], { box }) => {
  writeInputs(box);
  expect(await idleOptions(box, command)).toEqual(idle);
});

test("a compile_commands.json that lacks the objects is named", async ({ box }) => {
  await box.compile("unit.c", "int f(void) { return 1; }", "-g");
  box.write(
    "db.json",
    JSON.stringify([{ directory: box.folder, file: "other.c", command: "cc -c other.c" }]),
  );
  expect(await idleOptions(box, "generate unit.o --compile-commands db.json")).toEqual([
    "--compile-commands db.json",
  ]);
});
