// Ceedling's summary, and its report files.
import path from "node:path";
import type { SuiteResult, TestResult } from "../../../suite/model/results.js";
import { htmlReport } from "../../../suite/report/html.js";
import { accessLines, element, junitReport } from "../../../suite/report/reports.js";
import { makeFolder, writeAtomically } from "../../../support/files/files.js";
import type { CeedlingProject } from "./project.js";

interface Entry {
  file: string;
  test: string;
  line: number;
  message: string;
  result: TestResult;
}

/** A crash and a timeout are failures here. */
function sorted(suites: SuiteResult[]): Record<"passed" | "failed" | "ignored", Entry[]> {
  const entries = suites.flatMap(({ file, tests }) =>
    tests.map((result): Entry => {
      const [first] = result.failures;
      const isElsewhere = first !== undefined && first.file !== file;
      const message = first
        ? `${isElsewhere ? `${first.file}:${first.line}: ` : ""}${first.message}`
        : (result.skipReason ?? "");
      return {
        file,
        test: result.name,
        line: first && !isElsewhere ? first.line : result.line,
        message,
        result,
      };
    }),
  );
  return {
    passed: entries.filter(({ result }) => result.status === "passed"),
    ignored: entries.filter(({ result }) => result.status === "skipped"),
    failed: entries.filter(({ result }) => result.status !== "passed" && result.status !== "skipped"),
  };
}

export function summaryOf(suites: SuiteResult[]): string {
  const { passed, failed, ignored } = sorted(suites);
  const section = (title: string, body: string[]): string[] =>
    body.length === 0 ? [] : ["", "-".repeat(title.length), title, "-".repeat(title.length), ...body];
  const listing = (entries: Entry[]): string[] =>
    entries.flatMap(({ file, test, line, message, result }, index) => [
      ...(index > 0 ? [""] : []),
      ...(entries[index - 1]?.file === file ? [] : [`[${file}]`]),
      `  Test: ${test}`,
      `  At line (${line})${message ? `: "${message}"` : ""}`,
      ...[...(result.failures[0]?.details ?? []), ...accessLines(result)].map((text) => `    ${text}`),
    ]);
  const output = suites.flatMap(({ file, tests }) => {
    const lines = tests.flatMap((test) => test.output.split("\n")).filter((line) => line.trim() !== "");
    return lines.length === 0 ? [] : [`[${file}]`, ...lines.map((line) => `  - "${line}"`)];
  });
  const total = passed.length + failed.length + ignored.length;
  const counts = Object.entries({
    TESTED: total,
    PASSED: passed.length,
    FAILED: failed.length,
    IGNORED: ignored.length,
  });
  const overall = counts.map(
    ([word, count]) => `${word}:`.padEnd(9) + String(count).padStart(String(total).length),
  );
  return [
    ...section("TEST OUTPUT", output),
    ...section("IGNORED TEST SUMMARY", listing(ignored)),
    ...section("FAILED TEST SUMMARY", listing(failed)),
    ...section("OVERALL TEST SUMMARY", overall),
    "",
  ].join("\n");
}

export function writeReports(
  { root, plugins }: CeedlingProject,
  suites: SuiteResult[],
  folder: string,
): void {
  const factory = root.at("report_tests_log_factory");
  const formats = { junit: junitReport, json: jsonReport, cppunit: cppunitReport, html: htmlReport };
  const names = {
    junit: "junit_tests_report.xml",
    json: "tests_report.json",
    cppunit: "cppunit_tests_report.xml",
    html: "tests_report.html",
  };
  const write = (name: string, text: string): void => {
    makeFolder(path.dirname(path.resolve(folder, name)));
    writeAtomically(path.resolve(folder, name), text);
  };
  const asInCeedling = suites.map((suite) => ({ ...suite, name: suite.file.replace(/\.c$/, "") }));

  for (const item of plugins.includes("report_tests_log_factory") ? factory.at("reports").items() : []) {
    const kind = item.choice("junit", "json", "cppunit", "html");
    write(factory.at(kind, "filename").text() ?? names[kind], formats[kind](asInCeedling));
  }
  const older = {
    junit_tests_report: junitReport,
    xml_tests_report: cppunitReport,
    json_tests_report: jsonReport,
  };
  for (const [plugin, format] of Object.entries(older).filter(([name]) => plugins.includes(name)))
    write(
      root.at(plugin, "artifact_filename").text() ?? (format === jsonReport ? "report.json" : "report.xml"),
      format(asInCeedling),
    );
}

function jsonReport(suites: SuiteResult[]): string {
  const { passed, failed, ignored } = sorted(suites);
  const short = ({ file, test }: Entry): object => ({ file, test });
  const report = {
    FailedTests: failed.map(({ file, test, line, message }) => ({ file, test, line, message })),
    PassedTests: passed.map(short),
    IgnoredTests: ignored.map(short),
    Summary: {
      total_tests: passed.length + failed.length + ignored.length,
      passed: passed.length,
      ignored: ignored.length,
      failures: failed.length,
    },
  };
  return `${JSON.stringify(report, null, 2)}\n`;
}

function cppunitReport(suites: SuiteResult[]): string {
  const { passed, failed, ignored } = sorted(suites);
  const all = [...failed, ...passed, ...ignored];
  const leaves = (values: Record<string, string | number>): string[] =>
    Object.entries(values).flatMap(([name, value]) => element(name, {}, String(value)));
  const testElement = (entry: Entry): string[] => {
    const { file, test, line, message } = entry;
    const why = [
      ...leaves({ FailureType: "Assertion" }),
      ...element("Location", {}, leaves({ File: file, Line: line })),
      ...leaves({ Message: message }),
    ];
    return element("Test", { id: all.indexOf(entry) + 1 }, [
      ...leaves({ Name: `${file}::${test}` }),
      ...(failed.includes(entry) ? why : []),
    ]);
  };
  const statistics = {
    Tests: all.length,
    Ignores: ignored.length,
    FailuresTotal: failed.length,
    Errors: 0,
    Failures: failed.length,
  };
  const groups = Object.entries({ FailedTests: failed, SuccessfulTests: passed, IgnoredTests: ignored });
  const content = [
    ...groups.flatMap(([name, entries]) => element(name, {}, entries.flatMap(testElement))),
    ...element("Statistics", {}, leaves(statistics)),
  ];
  return ['<?xml version="1.0" encoding="utf-8"?>', ...element("TestRun", {}, content), ""].join("\n");
}
