// `objmock generate` for C++, in a build of the user's own.
import { expect } from "vitest";
import { writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";

test.for(["g++", "clang++"])("mocks serve a test that sees only the headers: %s", async (cxx, { box }) => {
  writeAll(box, {
    "src/motor.h": `#pragma once
      #include <string>
      namespace plant { class Motor {
      public: int step(); virtual int gear(); Motor();
      private: enum Mode { SLOW }; std::string name() const; int pick(Mode); }; }`,
    "src/motor.cpp": `#include "motor.h"
      namespace plant {
      namespace { struct Secret { int x; }; int peek(Secret *secret) { return secret->x; } }
      Motor::Motor() {}
      std::string Motor::name() const { return "real"; }
      int Motor::gear() { return 1; }
      int Motor::pick(Mode) { return 1000; }
      int Motor::step() { Secret secret{5}; return int(name().size()) + peek(&secret) + gear() + pick(SLOW); } }`,
    "main.cpp": `#include "mocks.h"
      #include <cstdio>
      int main() {
          plant::Motor motor;
          std::printf("%d ", motor.step());
          objmock.plant.Motor.name.retval = "a name that is long enough";
          objmock.plant.peek.func = [](void *secret) { return *static_cast<int *>(secret) * 20; };
          objmock.plant.Motor.gear.retval = 200;
          std::printf("%d ", motor.step());
          objmock_passthrough();
          std::printf("%d ", motor.step());
          std::printf("%d", objmock.plant.peek.call_count);
      }`,
  });
  await box.must([cxx, "-c", "src/motor.cpp"]);
  const { stderr } = await box.objmock(
    "generate",
    "motor.o",
    "--source",
    "src/motor.cpp",
    "--cc",
    cxx,
    "--out-dir",
    "out",
  );
  expect(stderr).toMatch(/^.*Motor::pick.* has no mock.*private\n.*\[no-mock\]\n$/);
  await box.wrap("--symbols-from", "out/mocks.symbols", "motor.o");
  const flags = ["-std=c++11", "-Wall", "-Wextra", "-Werror", "-fsanitize=address", "-Iout"];
  await box.must([cxx, ...flags, "motor.o", "main.cpp", "out/mocks.cpp", "-o", "program"]);
  expect(await box.must(["./program"])).toBe("1000 1326 1010 3");
});
