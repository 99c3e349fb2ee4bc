import { expect } from "vitest";
import { assertionsHeader } from "../../../src/compat/ceedling/unity/assertions.ts";
import { runSuites, words } from "../../helpers/suites.js";
import { ROOT } from "../../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../../helpers/workspace.js";
import { PROJECT, project, unityTests, verdictsFor } from "./helpers.js";

const HEADER = `#ifndef IO_H
#define IO_H
#include <stddef.h>
#include <stdint.h>
#define API
#define UNUSED(x)
typedef struct { int x, y; } Point;
typedef uint8_t Mac[6];
#ifdef __cplusplus
extern "C" {
#endif
void start(void);
API int get(int channel) UNUSED(1);
void put(const char *text, unsigned long wide);
API Point move(Point from, const Point *by);
int fill(uint8_t *buffer, size_t size);
void sum(const int values[], int *total);
void on(int, void (*)(int));
int say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void (*handler(Mac address))(int);
int marked(API const Point API *from, API int *to, API unsigned count, Point *API last);
extern void left_out(void);
static inline int twice(int x) { return 2 * x; }
#ifdef __cplusplus
}
#endif
#endif
`;
const START = `#include "unity.h"
#include "mock_io.h"
void left_out(void) {}
static int counting(int channel, int calls) { return 10 * channel + calls; }
`;
const BODIES = {
  expects: "start_Expect(); get_ExpectAndReturn(1, 7); start(); TEST_ASSERT_EQUAL(7, get(1));",
  bad_argument: "get_ExpectAndReturn(1, 7); get(2);",
  bad_extra: "start_Expect(); start(); start();",
  bad_missing: "start_Expect();",
  bad_order: "start_Expect(); get_ExpectAndReturn(1, 7); get(1); start();",
  bad_form: "get_Expect(1);",
  strings: 'char text[] = "a"; put_Expect("a", 1); put(text, 1);',
  bad_string: 'put_Expect("a", 1); put("b", 1);',
  structs:
    "Point a = {1, 2}, b = {1, 2}; move_ExpectAndReturn(a, &a, a); TEST_ASSERT_EQUAL(2, move(b, &b).y);",
  bad_pointee: "Point a = {1, 2}, b = {1, 3}; move_ExpectAndReturn(a, &a, a); move(a, &b);",
  bad_null: "Point a = {1, 2}; move_ExpectAndReturn(a, NULL, a); move(a, &a);",
  bad_sized: "uint8_t a[] = {1, 2}, b[] = {1, 3}; fill_ExpectAndReturn(a, 2, 0); fill(b, 2);",
  one_element: "int a[] = {1, 2}, b[] = {1, 3}; sum_Expect(a, NULL); sum(b, NULL);",
  bad_array: "int a[] = {1, 2}, b[] = {1, 3}; sum_ExpectWithArray(a, 2, NULL, 0); sum(b, NULL);",
  ignores:
    "get_IgnoreAndReturn(1); get_IgnoreAndReturn(2); get(0); get(0); TEST_ASSERT_EQUAL(2, get(0)); start_Ignore();",
  bad_stop: "start_Ignore(); start_StopIgnore(); start();",
  any: "get_ExpectAnyArgsAndReturn(3); get(9); on_Expect(1, NULL); on_IgnoreArg_cmock_arg2(); on(5, NULL);",
  bad_lone_ignore_arg: "get_IgnoreArg_channel();",
  through:
    "int n = 0, v = 4; sum_ExpectAnyArgs(); sum_ReturnThruPtr_total(&v); sum(NULL, &n); TEST_ASSERT_EQUAL(4, n);",
  stub: "get_Stub(counting); get(0); TEST_ASSERT_EQUAL(21, get(2));",
  bad_added: "get_AddCallback(counting); get_ExpectAndReturn(1, 0); get(2);",
  bad_marked: "int a = 1, b = 2; marked_ExpectAndReturn(NULL, &a, 1, NULL, 0); marked(NULL, &b, 1, NULL);",
  variadic: 'say_ExpectAndReturn("%d", 1); say("%d", 3);',
  throws:
    "CEXCEPTION_T e = 0; start_ExpectAndThrow(5); Try { start(); TEST_FAIL(); } Catch(e) {} TEST_ASSERT_EQUAL(5, e);",
};
const TEST = START + unityTests(BODIES);

test.for([
  ["all", ""],
  ["none", `--cc clang-19 -- -O2 -fsanitize=address,undefined`],
  ["all", "--target cortex-m4"],
])("CMock's rules hold, preprocessing %s %s", async ([preprocessed, args], { box }) => {
  project(box, { "src/io.h": HEADER, "test/test_io.c": TEST }, PROJECT.replace(":all", `:${preprocessed}`));
  const { verdicts, tests, stderr } = await runSuites(box, words(args));
  expect([verdicts, stderr]).toEqual([verdictsFor(BODIES), ""]);
  expect(tests.test_bad_argument.failures).toMatchObject([
    {
      line: 6,
      expected: "1",
      actual: "2",
      message:
        "Expected 1 Was 2:Function get Argument channel:Function called with unexpected argument value.",
    },
  ]);
});

test(
  "the two scripts write C that a build of one's own compiles",
  { tags: ["quick"] },
  async ({ box, expect }) => {
    const runtime = `${ROOT}runtime/compat/ceedling`;
    project(box, { "io.h": HEADER, "test_io.c": TEST, "unity_assertions.h": assertionsHeader() });
    box.write(
      "output.c",
      "#include <stdio.h>\nvoid objmock_output(const char *s, size_t n) { fwrite(s, 1, n, stdout); }",
    );
    expect(
      await box.objmock("cmock", "-oproject.yml", "--enforce_strict_ordering=true", "io.h"),
    ).toMatchObject({ status: 0, stderr: "" });
    expect(await box.objmock("unity-runner", "project.yml", "test_io.c")).toMatchObject({
      status: 0,
      stderr: "",
    });

    const folders = ["unity", "cmock", "cexception"].map((name) => `-I${runtime}/${name}`);
    const compile = ["gcc", "-I.", "-Imocks", ...folders];
    await box.must([
      ...compile,
      ...words(STRICT_WARNINGS),
      "-std=c99",
      "-pedantic",
      "-c",
      "mocks/mock_io.c",
      "test_io_Runner.c",
    ]);
    const frameworks = ["unity/unity.c", "cmock/cmock.c", "cexception/CException.c"].map(
      (file) => `${runtime}/${file}`,
    );
    await box.must([...compile, "test_io.c", "mock_io.o", "test_io_Runner.o", "output.c", ...frameworks]);
    const { status, stdout } = await box.try(["./a.out"]);
    const verdicts = [...stdout.matchAll(/^test_io.c:\d+:(\w+):(\w+)/gm)].map(([, name, word]) => [
      name,
      `${word.toLowerCase()}ed`,
    ]);
    expect(Object.fromEntries(verdicts)).toEqual(verdictsFor(BODIES));
    expect(status).toBe(Object.keys(BODIES).filter((name) => name.startsWith("bad")).length);

    box.write("turn.h", "int turn(int angle);");
    await box.objmock("cmock", "turn.h");
    const source = box
      .text("mocks/Mockturn.c")
      .replace(/\/\* CMock's rules[^]*?(?=struct cmock_call_of)/, "");
    await expect(box.text("mocks/Mockturn.h") + source).toMatchFileSnapshot("golden/cmock.c");
  },
);

test("a project of Ceedling 0.31 has the signatures of CMock 2.5", async ({ box }) => {
  const settings = PROJECT.replace(":all", "TRUE").replace(/ {2}:include:.*\n/, "");
  const bodies = {
    counts: "uint8_t a[] = {1, 2}, b[] = {1, 3}; fill_ExpectWithArrayAndReturn(a, 1, 2, 0); fill(b, 2);",
    bad_uncaught: "Throw(1);",
  };
  project(box, { "src/io.h": HEADER, "test/test_io.c": START + unityTests(bodies) }, settings);
  expect((await runSuites(box)).verdicts).toEqual(verdictsFor(bodies));
});
