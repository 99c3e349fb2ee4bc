import fs from "node:fs";
import { expect } from "vitest";
import { writeAll } from "../../helpers/suites.js";
import { ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

test("the example passes with CMake, and fails when its unit is broken", async ({ box }) => {
  fs.cpSync(`${ROOT}examples/gmock`, box.folder, { recursive: true });
  const env = { PATH: `${box.installCommands()}:${process.env.PATH}` };
  await box.must(["cmake", "-B", "build"], { env });
  await box.must(["cmake", "--build", "build"], { env });
  expect(await box.must(["build/motor_gtest"])).toContain("[  PASSED  ] 2 tests.");

  box.write("motor.cpp", box.text("motor.cpp").replace("celsius > 100", "celsius > 200"));
  await box.must(["cmake", "--build", "build"], { env });
  const { status, stdout } = await box.try(["build/motor_gtest"]);
  expect(status).toBe(1);
  expect(stdout).toContain("[  FAILED  ] Motor.StopsWhenHot");
});

test("a static function of C takes expectations, and one that is not met fails its own test", async ({
  box,
}) => {
  await box.compile(
    "pump.c",
    "int absent(void);\nstatic int scale(int raw) { return raw * 2; }\nint level(void) { return scale(4) + absent(); }",
    "-g",
  );
  await box.generate("pump.o --source pump.c --api gmock");
  await box.wrap("--symbols-from", "mocks/mocks.symbols", "pump.o");
  await box.compile("mocks/mocks.c");
  writeAll(box, {
    "main.cpp": `#include "objmock_gmock.h"
      extern "C" int level();
      TEST(Pump, Mocked) { EXPECT_CALL(objmock_gmock(scale), Call(testing::Gt(3))).WillOnce(testing::Return(1)); EXPECT_EQ(1, level()); }
      TEST(Pump, Unmet) { EXPECT_CALL(objmock_gmock(scale), Call(4)); }
      TEST(Pump, Real) { EXPECT_EQ(8, level()); }`,
  });
  await box.must([
    "g++",
    "-Imocks",
    "main.cpp",
    "pump.o",
    "mocks.o",
    "-lgmock_main",
    "-lgmock",
    "-lgtest",
    "-o",
    "program",
  ]);
  const { stdout } = await box.try(["./program"]);
  expect(stdout.match(/(OK|FAILED) +\] Pump\.\w+ \(/g)).toEqual([
    "OK ] Pump.Mocked (",
    "FAILED  ] Pump.Unmet (",
    "OK ] Pump.Real (",
  ]);
});
