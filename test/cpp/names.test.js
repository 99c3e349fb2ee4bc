// The names of C++ in options and messages.
import { expect } from "vitest";
import { functionsMeant } from "../../src/cpp/patterns.ts";
import { parseSignature } from "../../src/cpp/signature.ts";
import { test } from "../helpers/workspace.js";

const FUNCTIONS = [
  "plant::Motor::ramp(int)",
  "plant::Motor::ramp(char const*, unsigned long) const",
  "plant::(anonymous namespace)::clamp(int)",
  "int plant::Ring<int, 8ul>::take<long>(long)",
  "plant::operator<(plant::Volts, plant::Volts)",
].map((text, index) => parseSignature(text, String(index)));

test.for([
  ["plant::Motor::ramp", "0 1"],
  ["plant::Motor::ramp(int)", "0"],
  ["plant::Motor::ramp(const char *, unsigned long)", "1"],
  ["plant::clamp", "2"],
  ["plant::Ring::take", "3"],
  ["plant::Ring<int, 8>::take", "3"],
  ["plant::operator<", "4"],
  ["plant::Motor::*", "0 1"],
  ["Motor::ramp", ""],
])("%s", { tags: ["quick"] }, ([pattern, meant]) => {
  expect(
    functionsMeant(pattern, FUNCTIONS)
      .map(({ symbol }) => symbol)
      .join(" "),
  ).toBe(meant);
});

const MOTOR = `namespace plant {
  struct Motor { int ramp(int); int ramp(double); virtual int gear(); int step(); };
  int Motor::ramp(int) { return 1; }
  int Motor::ramp(double) { return 2; }
  int Motor::gear() { return 4; }
  int Motor::step() { return ramp(1) + ramp(1.0) + gear(); }
  static inline __attribute__((always_inline)) int forced() { return 1; }
  int other() { return forced(); }
  }
  int main() { plant::Motor motor; return motor.step(); }`;

test("a signature picks one overload, and a virtual call reaches its mock", async ({ box }) => {
  await box.compile("motor.cpp", MOTOR, "-g -fno-rtti");
  box.write("list", "plant::Motor::ramp(double)\nplant::Motor::gear # virtual\n");
  await box.wrap("--symbols-from", "list", "motor.o");
  await box.compile(
    "mock.c",
    "int __wrap__ZN5plant5Motor4rampEd(void) { return 10; }\nint __wrap__ZN5plant5Motor4gearEv(void) { return 100; }",
  );
  expect((await box.run(["motor.o", "mock.o"])).status).toBe(111);
});

test("a plain name and a destructor draw no warning", async ({ box }) => {
  await box.compile(
    "unit.cpp",
    "namespace { int an(int x) { return x; } }\nstruct M { ~M(); };\nM::~M() { an(1); }",
    "-g",
  );
  expect(await box.tryWrap("--strict", "-s", "an", "-s", "M::~M", "unit.o")).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("inspect and warnings show the names of the source", async ({ box }) => {
  await box.compile("motor.cpp", MOTOR, "-g");
  expect((await box.objmock("inspect", "motor.o")).stdout).toContain("plant::Motor::ramp(double)");
  expect((await box.tryWrap("-s", "plant::forced", "motor.o")).stderr).toMatch(/plant::forced.*inlined/);
  expect((await box.tryWrap("-s", "_ZN5plant5Motor4gearEv", "motor.o")).stderr).toMatch(
    /plant::Motor::gear\(\)[^]*\[virtual-call\]/,
  );
  expect((await box.tryWrap("-s", "plant::Motor::rmap", "motor.o")).stderr).toContain("plant::Motor::ramp");
});

test("a call that another copy of an inline function may take, or the compiler leave out, is named", async ({
  box,
}) => {
  const source = `struct Tag { Tag(); Tag(const Tag &); };
    int leaf(int);
    inline int shared() { return leaf(1); }
    int top(const Tag &tag) { Tag copy(tag); return shared(); }`;
  await box.compile("unit.cpp", source, "-g");
  const { stderr } = await box.tryWrap("-s", "leaf(int)", "-s", "Tag::Tag(const Tag &)", "unit.o");
  expect(stderr).toMatch(/shared\(\)[^]*\[inline-copy\]/);
  expect(stderr).toContain("[elided]");
});
