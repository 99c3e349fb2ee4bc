// An option that can have no effect is named, and the command still succeeds.
import fs from "node:fs";
import { expect } from "vitest";
import { test } from "../helpers/workspace.js";

function writeInputs(box) {
  box.write("api.h", "struct point { int x, y; };\nint move(int *steps, struct point *to);");
  box.write("plain_test.c", "void t(void) { objmock.move.retval = 1; }");
  box.write("expecting_test.c", "void t(void) { move_mock_once(1); }");
  box.write("nala.i", "int move(int), open(char *, ...);\nvoid t(void) { move_mock_none(); }");
  box.write("narmock.i", "int move(int);\nvoid t(void) { MOCK(move); }");
  box.write("names.txt", "move(steps)");
  box.write("others.txt", "turn(angle)");
}

/** The options that the command says have no effect. It must say nothing else. */
async function idleOptions(box, command) {
  const { status, stderr } = await box.objmock(...command.split(" "));
  expect(status, stderr).toBe(0);
  const warnings = stderr.split("\n").filter((line) => /^\S/.test(line));
  return warnings.map((line) => /^objmock: warning: (.*) has no effect: /.exec(line)?.[1] ?? line);
}

const GENERATE = "generate --header api.h";
const NALA = "nala -d generate_mocks nala.i";

test.for([
  [`${GENERATE} --test expecting_test.c --expect mo* --only m* --exclude mem*`, []],
  [`${GENERATE} --api cppumock --output-parameter move.steps`, []],
  [`${GENERATE} --api easymock --generate-comparator-of point`, []],
  [
    `${GENERATE} --output-parameter move.steps --generate-comparator-of point --pointers`,
    ["--generate-comparator-of", "--output-parameter", "--pointers"],
  ],
  [
    `${GENERATE} --only move,x* --exclude mvoe --expect turn --test plain_test.c`,
    ["--only x*", "--exclude mvoe", "--expect turn", "--test plain_test.c"],
  ],
  [
    `${GENERATE} --api cppumock --expect move --test expecting_test.c --output-parameter move.step`,
    ["--test", "--expect", "--output-parameter move.step"],
  ],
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
  ["narmock -g narmock.i -k mo.*", []],
  ["narmock -g narmock.i -k mo -s 1024", ["-s", "-k mo"]],
  ["narmock -f -k", ["-k"]],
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

test("--no-cache gives unchanged files a new time", async ({ box }) => {
  writeInputs(box);
  await idleOptions(box, NALA);
  fs.utimesSync(box.path("nala_mocks.ldflags"), 0, 0);
  await idleOptions(box, `${NALA} --no-cache`);
  expect(fs.statSync(box.path("nala_mocks.ldflags")).mtimeMs).toBeGreaterThan(0);
});

test.for([
  ["nala generate_mocks t.i", "scale_mock_none();"],
  ["narmock -g t.i", "MOCK(scale);"],
])("%s names a static, whose mock no call reaches", async ([command, use], { box }) => {
  box.write("t.i", `static int scale(int raw) { return raw; }\nvoid t(void) { ${use} }`);
  expect(await idleOptions(box, command)).toEqual([expect.stringContaining("scale is static")]);
});
