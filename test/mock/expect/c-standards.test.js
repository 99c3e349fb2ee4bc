// The generated code compiles and works whatever C the project is written in.
import { expect } from "vitest";
import { combinations, fixture, ROOT } from "../../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../../helpers/workspace.js";

const OLD_HEADER = `
  struct point { int x, y; };
  struct shape { struct point corners[4]; double area; };
  int draw(const struct shape *shape, int **slot);
  int say(const char *format, ...);
  int old_style();
  void halt(void) __attribute__((noreturn));`;

const OLD_PROGRAM = `#include "mocks.h"
  int main(void) {
      static struct shape shape;
      draw_mock_once(7);
      draw_mock_set_shape_in(&shape, sizeof shape);
      objmock.old_style.retval = 2;
      return draw(&shape, 0) + old_style() != 9;
  }`;

test.for(["gcc -std=c89 -w", "gcc -ansi -w", "clang -std=c89 -w", "clang-19 -std=c23 -Wall -Wextra -Werror"])(
  "mocks and expectations work with %s",
  async (compiler, { box }) => {
    box.write("old.h", OLD_HEADER);
    box.write("main.c", OLD_PROGRAM);
    await box.objmock("generate", "--header", "old.h", "--replace", "--expect", "*", "--cc", compiler);
    await box.must([...compiler.split(" "), "main.c", "mocks.c"]);
    expect((await box.try(["./a.out"])).status).toBe(0);
  },
);

const ATOMIC_HEADER = `#pragma once
  #include <stdatomic.h>
  struct wide { long parts[3]; };
  struct counter { atomic_int count; _Atomic struct wide sum; int *_Atomic owner; };
  atomic_int twice(atomic_int number);
  int *_Atomic pick(int *_Atomic from, atomic_long *count, _Atomic(double) weight);
  _Atomic struct wide widen(_Atomic struct wide value, _Atomic struct wide *into, struct counter *counter);
  atomic_bool note(_Atomic(const char *) format, ...);`;

/** Each sets up `twice` to give 8 and `pick` to give its first argument, and then checks what they got. */
const ATOMIC_APIS = {
  native: {
    generate: ["generate", "--header", "atomics.h", "--replace", "--expect", "*"],
    files: ["mocks.c"],
    before:
      "objmock.twice.func = doubled; pick_mock_once(0.5, &place); pick_mock_set_from_in_pointer(&place);",
    after: "objmock_verify(); assert(objmock.twice.args.arg0 == 4 && objmock_call(twice, 0)->retval == 8);",
  },
  easymock: {
    generate: "generate --header atomics.h --api easymock --generate-comparator-of counter".split(" "),
    files: ["easyMock_atomics.c"],
    before: `twice_ExpectAndReturn(4, 8, cmp_int);
      pick_ExpectAndReturn(&place, 0, 0.5, &place, cmp_pointer, 0, cmp_double);`,
    after: "assert(easyMock_check());",
  },
  narmock: {
    generate: ["narmock", "-g", "uses.i"],
    files: ["__mocks__.c", "-Wl,--wrap=twice,--wrap=pick"],
    before: "MOCK(twice)->mock_implementation(doubled); MOCK(pick)->mock_return(&place);",
    after: "assert(MOCK(twice)->last_call->arg1 == 4 && MOCK(pick)->last_call->arg3 > 0.4);",
  },
};

test.for(combinations({ api: Object.keys(ATOMIC_APIS), cc: ["gcc", "clang-19"] }))(
  "_Atomic parameters and results work in the $api API with $cc",
  async ({ api, cc }, { box }) => {
    const { generate, files, before, after } = ATOMIC_APIS[api];
    box.write("atomics.h", ATOMIC_HEADER);
    box.write(
      "uses.c",
      '#include "atomics.h"\nvoid f(void) { MOCK(twice); MOCK(pick); MOCK(widen); MOCK(note); }',
    );
    await box.must([cc, "-E", "uses.c", "-o", "uses.i"]);
    await box.must([process.execPath, `${ROOT}dist/objmock.js`, ...generate], { env: { CC: cc } });
    box.write(
      "main.c",
      `#include <assert.h>
      #include "${files[0].replace(".c", ".h")}"
      atomic_int doubled(atomic_int number) { return 2 * number; }
      int main(void) {
          int place;
          ${before}
          atomic_int number = twice(4);
          int *_Atomic picked = pick(&place, 0, 0.5);
          assert(number == 8 && picked == &place);
          ${after}
      }`,
    );
    await box.must([cc, ...STRICT_WARNINGS.split(" "), "-Wno-ignored-qualifiers", "main.c", ...files]);
    expect(await box.try(["./a.out"])).toMatchObject({ status: 0, stderr: "" });
  },
);

test("objmock test traces an _Atomic parameter with clang", async ({ box }) => {
  box.write(
    "adc.c",
    "#include <stdatomic.h>\nint adc(atomic_int channel);\nint low(void) { return adc(2) < 700; }",
  );
  box.write(
    "adc_test.c",
    '#include "objmock.h"\ntest(low) { assert_eq(1, low()); assert_eq(2, objmock.adc.args.arg0); }',
  );
  expect((await box.objmock("test", "--cc", "clang-19")).stdout).toContain("1 passed");
});

test("every declaration of the zoo has a mock that compiles as C23", async ({ box }) => {
  const compiler = ["clang-19", "-std=c23", "-w"];
  const header = fixture("declarations/zoo.h");
  await box.objmock("generate", "--header", header, "--expect", "*", "--cc", compiler.join(" "));
  expect(await box.try([...compiler, "-c", "mocks.c"])).toMatchObject({ status: 0, stderr: "" });
});
