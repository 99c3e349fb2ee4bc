import { expect } from "vitest";
import { runSuites, suite, words, writeAll } from "../../helpers/suites.js";
import { test } from "../../helpers/workspace.js";
import { project, unityTests, verdictsFor } from "./helpers.js";

/** Each assertion with arguments for which it holds, and with others for which it does not. */
const ASSERTIONS = [
  ["_TRUE", "1", "0"],
  ["_FALSE", "0", "1"],
  ["_NULL", "NULL", "ints"],
  ["_NOT_EMPTY", '"a"', '""'],
  ["_EQUAL", "-1, -1", "1, 2"],
  ["_NOT_EQUAL", "1, 2", "1, 1"],
  ["_EQUAL_UINT8", "0x101, 1", "1, 2"],
  ["_EQUAL_HEX64", "1ULL << 40, 1ULL << 40", "1ULL << 40, 0"],
  ["_GREATER_THAN", "-1, 0", "0, 0"],
  ["_LESS_OR_EQUAL_UINT32", "-1, 0", "0, -1"],
  ["_INT_WITHIN", "2, 1, -1", "1, 1, -1"],
  ["_UINT8_WITHIN", "1, 1, 0", "1, 255, 0"],
  ["_BITS", "0x0f, 0x13, 0x23", "0x0f, 0x13, 0x12"],
  ["_BIT_LOW", "1, 5", "2, 5"],
  ["_EQUAL_STRING", "NULL, NULL", '"a", "ab"'],
  ["_EQUAL_STRING_LEN", '"ab", "ac", 1', '"ab", "ac", 2'],
  ["_EQUAL_MEMORY", "ints, others, 4", "ints, ints, 0"],
  ["_EQUAL_INT_ARRAY", "ints, others, 1", "ints, others, 2"],
  ["_INT_ARRAY_WITHIN", "4, ints, others, 2", "3, ints, others, 2"],
  ["_EACH_EQUAL_INT", "1, ints, 2", "1, others, 2"],
  ["_EQUAL_STRING_ARRAY", "names, names + 1, 1", "names, names + 1, 2"],
  ["_EQUAL_FLOAT", "1000.0f, 1000.001f", "0.0f, 1e-9f"],
  ["_FLOAT_WITHIN", "0, NAN, NAN", "1, INFINITY, -INFINITY"],
  ["_FLOAT_IS_NEG_INF", "-INFINITY", "INFINITY"],
];

test.for(["", "--target rv32"])(
  "each assertion holds and fails as Unity's does %s",
  async (args, { box }) => {
    const bodies = Object.fromEntries([
      ...ASSERTIONS.flatMap(([name, good, bad]) => [
        [`good${name}`, `TEST_ASSERT${name}_MESSAGE(${good}, "no");`],
        [`bad${name}`, `TEST_ASSERT${name}(${bad});`],
      ]),
      ["bad_double_is_off", "TEST_ASSERT_EQUAL_DOUBLE(1, 1);"],
    ]);
    const data = 'int ints[] = {1, 1}, others[] = {1, -3}; const char *names[] = {"a", "a", "b"};';
    box.write("test_all.c", `#include "unity.h"\n${data}\n${unityTests(bodies)}`);
    expect((await runSuites(box, words(args))).verdicts).toEqual(verdictsFor(bodies));
  },
);

test.for(["", "--shard 2/2", "--target cortex-m4"])(
  "a crash costs one test, and statics last %s",
  async (args, { box }) => {
    const bodies = {
      first: "kept = 1;",
      crashes: "*(volatile int *)0 = kept;",
      hangs: "for (;;) {}",
      last: "TEST_ASSERT_EQUAL(1, kept); TEST_ASSERT_EQUAL(1, suite);",
      ignored: 'TEST_IGNORE_MESSAGE("later");',
      in_tear_down: "kept = 9;",
    };
    const fixtures =
      "void suiteSetUp(void) { suite++; }\nvoid tearDown(void) { TEST_ASSERT_NOT_EQUAL(9, kept); }";
    box.write(
      "test_order.c",
      `#include "unity.h"\nstatic int kept, suite;\n${fixtures}\n${unityTests(bodies)}`,
    );
    const { verdicts } = await runSuites(box, ["--timeout", "2", ...words(args)]);
    const statuses = ["passed", "crashed", "timeout", "passed", "skipped", "failed"];
    expect(Object.values(verdicts)).toEqual(
      statuses.filter((_, index) => !args.includes("shard") || index % 2),
    );
  },
);

test("tests are found as the preprocessor leaves them, and one that cannot run is named", async ({ box }) => {
  box.write(
    "test_found.c",
    `#include "unity.h"
     #define SIMPLE(name) void test_##name(void) {}
     SIMPLE(from_macro)
     #if 0
     void test_off(void) {}
     #endif
     /* void test_in_comment(void) {} */
     static void test_static(void) {}
     TEST_CASE(1, "a")
     TEST_CASE(2, "b")
     void test_cases(int n, const char *s) { TEST_ASSERT_EQUAL(1, n); }
     TEST_RANGE(<0, 4, 2>)
     void should_range(int n) {}`,
  );
  const { verdicts, stderr } = await runSuites(box);
  expect(verdicts).toEqual({
    test_from_macro: "passed",
    'test_cases(1, "a")': "passed",
    'test_cases(2, "b")': "failed",
    "should_range(0)": "passed",
    "should_range(2)": "passed",
  });
  expect(stderr).toContain("test_found.c:8: warning: test_static looks like a test");
});

const PUMP = {
  "src/pump.h": "int pump_is_safe(void);\nint pump_limit(void);\nvoid pump_stop(void);",
  "src/adc.h": "int adc_read(int channel);",
  "src/pump.c": `#include "adc.h"
    typedef struct { int scale; } Gain;
    static int readings;
    static int read_kpa(Gain gain) { readings++; return adc_read(2) * gain.scale; }
    int pump_limit(void) { return 700; }
    int pump_is_safe(void) { return read_kpa((Gain){2}) < pump_limit(); }
    void pump_stop(void) { while (!*(volatile int *)0x40000000) {} *(volatile int *)0x40000004 = 1; __asm__("dsb"); }`,
};

test.for(["-- -O2", "--cc clang-19"])(
  "a test mocks and calls its source's statics, with %s",
  async (args, { box }) => {
    const bodies = {
      mocks: "read_kpa_ExpectAndReturn((Gain){2}, 750); TEST_ASSERT_FALSE(pump_is_safe());",
      bad_argument: "read_kpa_ExpectAndReturn((Gain){3}, 750); pump_is_safe();",
      same_file:
        "adc_read_ExpectAndReturn(2, 1); pump_limit_IgnoreAndReturn(0); TEST_ASSERT_FALSE(pump_is_safe());",
      calls:
        "extern int readings; adc_read_IgnoreAndReturn(4); TEST_ASSERT_EQUAL(12, read_kpa((Gain){3})); TEST_ASSERT_EQUAL(2, readings);",
      registers:
        'objmock_register_reads((volatile int *)0x40000000, 0, 1); pump_stop(); TEST_ASSERT_EQUAL(1, objmock_asm_count("dsb"));',
      start_anew:
        "TEST_ASSERT_EQUAL(0, *(volatile int *)0x40000004); TEST_ASSERT_EQUAL(0, objmock_register_write_count((int *)0x40000004));",
    };
    project(box, {
      ...PUMP,
      "test/test_pump.c": `#include "unity.h"\n#include "pump.h"\n#include "mock_adc.h"\n${unityTests(bodies)}`,
    });
    const { verdicts, stderr } = await runSuites(box, words(args));
    expect([verdicts, stderr]).toEqual([verdictsFor(bodies), ""]);
  },
);

test("Partials mock what they cover, and show the rest", async ({ box }) => {
  const bodies = {
    mocks:
      "read_kpa_ExpectAndReturn((Gain){2}, 750); TEST_ASSERT_FALSE(pump_is_safe()); TEST_ASSERT_EQUAL(0, readings);",
    bad_unexpected: "pump_is_safe();",
    local: "next(); TEST_ASSERT_EQUAL(1, PARTIAL_LOCAL_VAR(next, latest));",
  };
  const start = `#include "unity.h"\n#include "ceedling.h"
    #include TEST_PARTIAL_PUBLIC_MODULE(pump)
    #include MOCK_PARTIAL_PRIVATE_MODULE(pump)
    MOCK_PARTIAL_CONFIG(pump, -next)\n`;
  const source = `${PUMP["src/pump.c"]}\nstatic int next(void) { static int latest = 0; return ++latest; }`;
  project(box, { ...PUMP, "src/pump.c": source, "test/test_pump.c": start + unityTests(bodies) });
  const { verdicts, stderr } = await runSuites(box);
  expect([verdicts, stderr]).toEqual([verdictsFor(bodies), ""]);
});

test("a fake in fff's form gets every call, also of a static and within one file", async ({ box }) => {
  const fake = (name, parameters, value) =>
    `struct { int calls; } ${name}_fake; int ${name}(${parameters}) { ${name}_fake.calls++; return ${value}; }\n`;
  const bodies = {
    fakes:
      "TEST_ASSERT_FALSE(pump_is_safe()); TEST_ASSERT_EQUAL(2, read_kpa_fake.calls + pump_limit_fake.calls);",
  };
  const fakes =
    fake("read_kpa", "int scale", 5) + fake("pump_limit", "void", 4) + fake("adc_read", "int channel", 0);
  project(box, {
    ...PUMP,
    "test/test_pump.c": `#include "unity.h"\n#include "pump.h"\n${fakes}${unityTests(bodies)}`,
  });
  const { verdicts, stderr } = await runSuites(box);
  expect([verdicts, stderr]).toEqual([verdictsFor(bodies), ""]);
});

test("one run mixes dialects", async ({ box }) => {
  suite(box, "int one(void) { return 1; }", "test(own) { assert_eq(1, one()); }");
  writeAll(box, {
    "two.c": "int one(void);\nint two(void) { return one() + 1; }",
    "two_test.c":
      '#include "cutest.h"\ntest(cutest) { cutest_mock.one.retval = 2; assert_eq(3, two()); }\ntest(bad) { assert_eq(0, two()); }',
    "TestFour.c":
      '#include "unity.h"\nvoid test_a(void) {}\nstatic void listed(void) {}\nint main(void) { UNITY_BEGIN(); RUN_TEST(listed); return UNITY_END(); }',
  });
  const { verdicts, stderr } = await runSuites(box);
  expect(verdicts, stderr).toEqual({
    own: "passed",
    cutest: "passed",
    bad: "failed",
    listed: "passed",
  });
  expect(stderr).toContain("test_a looks like a test");
});

test.for([
  ["int suiteTearDown(int n) { return n + 1; }", ["passed", "failed"]],
  ["int suiteTearDown(int n) { TEST_FAIL(); return n; }", ["passed", "failed"]],
  ["int suiteTearDown(int n) { return n; }", ["passed", "passed"]],
  ["void suiteSetUp(void) { TEST_FAIL(); }", ["failed", "failed"]],
])("%s counts", async ([fixture, statuses], { box }) => {
  box.write("test_suite.c", `#include "unity.h"\n${fixture}\n${unityTests({ a: "", b: "" })}`);
  expect(Object.values((await runSuites(box)).verdicts)).toEqual(statuses);
});

test("a source that the test includes has its registers, but they cannot be counted", async ({ box }) => {
  const testOf = (body) => `#include "unity.h"\n#include "lamp.c"\nvoid test_on(void) { on(); ${body}; }`;
  writeAll(box, {
    "lamp.c": "void on(void) { *(volatile int *)0x40000000 = 1; }",
    "test_lamp.c": testOf(""),
  });
  expect((await runSuites(box)).verdicts).toEqual({ test_on: "passed" });
  box.write("test_lamp.c", testOf("objmock_register_write_count((int *)0x40000000)"));
  expect((await runSuites(box)).stderr).toContain("do not see lamp.c");
});
