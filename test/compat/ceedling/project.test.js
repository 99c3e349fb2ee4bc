import fs from "node:fs";
import { expect } from "vitest";
import { test } from "../../helpers/workspace.js";
import { PROJECT, project, unityTests } from "./helpers.js";

const FILES = {
  "src/deep/sum.h": "int sum(int n);",
  "src/deep/sum.c":
    '#include "log.h"\nint sum(int n)\n{\n  if (n < 0)\n    return 0;\n  note(n);\n  return n + STEP;\n}',
  "src/log.h": "void note(int n);",
  "src/log.c": "#error a mocked source is not compiled",
  "test/support/help.c": '#include "mock_log.h"\nvoid quiet(void) { note_Ignore(); }',
  "test/test_sum.c": `#include "unity.h"\n#include "sum.h"\n#include "mock_log.h"\nvoid quiet(void);\n${unityTests(
    {
      adds: "quiet(); TEST_ASSERT_EQUAL(3, sum(1));",
      waits: 'TEST_IGNORE_MESSAGE("<soon>");',
    },
  )}`,
};
const withStep = (step) => `${PROJECT}:defines:\n  :test:\n    :*: [TEST]\n    :/_sum/: ["STEP=${step}"]\n`;
const ceedling = (box, ...tasks) => box.objmock("ceedling", ...tasks);

test("it prints Ceedling's summary, and follows each edit", { tags: ["quick"] }, async ({ box }) => {
  project(box, FILES, withStep(2));
  const passing = await ceedling(box);
  expect(passing).toMatchObject({ status: 0, stderr: "" });
  expect(passing.stdout).toContain("TESTED:  2\nPASSED:  1\nFAILED:  0\nIGNORED: 1");

  box.write("project.yml", withStep("#{ENV.fetch('NOT_SET', '5')}"));
  const failing = await ceedling(box, "test:sum");
  expect(failing.status).toBe(1);
  expect(failing.stdout).toContain('[test/test_sum.c]\n  Test: test_adds\n  At line (5): "Expected 3 Was 6"');
  expect((await ceedling(box, "--graceful-fail")).status).toBe(0);

  box.write("src/log.h", "void other(void);");
  expect(await ceedling(box, "--graceful-fail")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("did not build"),
  });
});

test("it writes the reports and the coverage, and clobber removes them", async ({ box }) => {
  const reports =
    ":plugins:\n  :enabled: [report_tests_log_factory, gcov]\n:report_tests_log_factory:\n  :reports: [junit, json, cppunit]\n";
  project(box, { ...FILES, "more.yml": reports, "build/mine.txt": "kept" }, withStep(2));
  expect((await ceedling(box, "--mixin=more.yml", "gcov:all")).stdout).toContain("lines: 80.0% (4 out of 5)");
  const folder = "build/artifacts/gcov";
  await box.must([
    "xmllint",
    "--noout",
    `${folder}/junit_tests_report.xml`,
    `${folder}/cppunit_tests_report.xml`,
  ]);
  expect(JSON.parse(box.text(`${folder}/tests_report.json`)).Summary).toEqual({
    total_tests: 2,
    passed: 1,
    ignored: 1,
    failures: 0,
  });
  await ceedling(box, "clobber");
  expect(fs.readdirSync(box.path("build"), { recursive: true }).sort()).toEqual([
    "artifacts",
    "compile_commands.json",
    "mine.txt",
  ]);
});

test("the form of 0.31 has anchors, flags for each file, and sources on the include path", async ({
  box,
}) => {
  const settings = `:project: {:build_root: build, :use_test_preprocessor: TRUE}
:paths: {:test: [test], :source: [src/**], :support: [test/support]}
:defines:
  :common: &common [TEST]
  :test: [*common]
:flags: {:test: {:compile: {:sum: [-DSTEP=2]}}}
:cmock: {:mock_prefix: mock_, :plugins: [:ignore]}
:tools:
  :test_compiler:
    :executable: gcc
    :arguments:
      - -I"$": COLLECTION_PATHS_TEST_SUPPORT_SOURCE_INCLUDE_VENDOR
      - -D$: COLLECTION_DEFINES_TEST_AND_VENDOR
      - -std=c99 -pedantic -Wall -Wextra -Werror
      - -c "\${1}"
`;
  project(box, FILES, settings.replaceAll("\n", "\r\n"));
  expect(await ceedling(box, "test:all")).toMatchObject({ status: 0, stderr: "" });
});

test.for([
  [':environment:\n  - :x: "#{`date`}"', /project.yml:13: error: #{`date`} is Ruby/],
  [":plugins:\n  :enabled:\n    - my_plugin", /project.yml:14: error: .* my_plugin/],
  ["  :treat_inlines: :include", /project.yml:12: error: :cmock: :treat_inlines: is :include/],
  ["  :when_ptr: :guess", /project.yml:12: error: .* cannot be guess/],
  ["  :treat_as:\n    byte: \u00a0HEX8", /project.yml:13: error: it has a no-break space/],
  ["\u200b:defines: [A]", /project.yml:12: error: it has a no-break space/],
  [":defines: [a\n:b", /project.yml:\d+: error: it is not YAML/],
])("%s is refused with its line", async ([setting, message], { box }) => {
  project(box, FILES, `${PROJECT}${setting}\n`);
  expect(await ceedling(box)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test("a task that it lacks, or that matches nothing, is named before anything runs", async ({ box }) => {
  project(box, FILES, withStep(2));
  expect(await ceedling(box, "test:all", "release")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("no task release"),
  });
  expect((await ceedling(box, "test:nothing")).stderr).toContain("matches no test file");
});

test.for([
  ["  :preprocess: [TEST]\n", ""],
  ["  :preprocess: [TEST, MORE]\n", ":defines: :preprocess: has no effect"],
  ["  :test_preprocess: [MORE]\n", ":defines: :test_preprocess: has no effect"],
  [":flags:\n  :test:\n    :preprocess: [-DMORE]\n", ":flags: :test: :preprocess: has no effect"],
])(
  "a setting for the preprocessor alone is named if it adds something: %s",
  async ([yaml, warning], { box }) => {
    project(box, FILES, withStep(2) + yaml);
    const { status, stderr } = await ceedling(box);
    expect(status).toBe(0);
    expect(stderr).toEqual(warning && expect.stringContaining(warning));
  },
);

test("a project file that is empty, missing or spelt otherwise is named", async ({ box }) => {
  expect((await ceedling(box)).stderr).toContain("run this in the project's folder");
  box.write("project.YML", PROJECT);
  expect((await ceedling(box)).stderr).toContain("rename project.YML, or pass it with --project");
  box.write("project.yml", "");
  expect(await ceedling(box)).toMatchObject({ status: 1, stderr: expect.stringContaining("it is empty") });
});
