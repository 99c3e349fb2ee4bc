// The results as text, JUnit XML, JSON and TAP.
import type { Failure, SuiteResult, TestResult } from "../model/results.js";
import { fullName } from "../model/suite.js";

export type Totals = Record<TestResult["status"] | "tests" | "unbuilt", number>;

export function totalsOf(suites: SuiteResult[]): Totals {
  const totals = {
    tests: 0,
    passed: 0,
    failed: 0,
    crashed: 0,
    timeout: 0,
    skipped: 0,
    unbuilt: suites.filter(({ error }) => error).length,
  };
  for (const { status } of suites.flatMap(({ tests }) => tests)) {
    totals.tests++;
    totals[status]++;
  }
  return totals;
}

export function isSuccess(totals: Totals): boolean {
  return totals.tests > 0 && totals.passed + totals.skipped === totals.tests && totals.unbuilt === 0;
}

export function failureLines({ file, line, message, expected, actual, details }: Failure): string[] {
  const values = expected === undefined ? [] : [`expected: ${expected}`, `actual:   ${actual}`];
  return [`${file}:${line}: ${message}`, ...[...values, ...details].map((text) => `  ${text}`)];
}

export function accessLines({ accesses }: TestResult): string[] {
  return accesses ? ["last register accesses:", ...accesses.map((text) => `  ${text}`)] : [];
}

export function jsonReport(suites: SuiteResult[]): string {
  return `${JSON.stringify({ totals: totalsOf(suites), suites }, null, 2)}\n`;
}

export function tapReport(suites: SuiteResult[]): string {
  const escape = (text: string): string => text.replace(/[\\#]/g, "\\$&").replace(/\s+/g, " ");
  const comments = (text: string[]): string[] =>
    text.flatMap((line) => line.split(/\r\n?|\n/)).map((line) => `# ${line}`);
  const points = suites.flatMap((suite) => {
    if (suite.error) return [{ ok: false, text: `${escape(suite.name)} builds`, notes: [suite.error] }];
    return suite.tests.map((test) => ({
      ok: test.failures.length === 0,
      text:
        escape(fullName(suite, test)) +
        (test.status === "skipped" ? ` # SKIP ${escape(test.skipReason ?? "")}` : ""),
      notes: [...test.failures.flatMap(failureLines), ...accessLines(test)],
    }));
  });
  const lines = points.flatMap(({ ok, text, notes }, index) => [
    `${ok ? "ok" : "not ok"} ${index + 1} - ${text}`,
    ...comments(notes),
  ]);
  return ["TAP version 13", `1..${points.length}`, ...lines, ""].join("\n");
}

export function junitReport(suites: SuiteResult[]): string {
  const counts = (chosen: SuiteResult[]): Attributes => {
    const { tests, failed, crashed, timeout, skipped, unbuilt } = totalsOf(chosen);
    const time = chosen.flatMap((suite) => suite.tests).reduce((sum, { seconds }) => sum + seconds, 0);
    return {
      tests: tests + unbuilt,
      failures: failed,
      errors: crashed + timeout + unbuilt,
      skipped,
      time: time.toFixed(3),
    };
  };
  const elements = suites.flatMap((suite) => {
    const { name, error = "" } = suite;
    const unbuilt = element(
      "testcase",
      { classname: name, name: "(build)", time: 0 },
      element("error", { message: error.split("\n")[0]! }, error),
    );
    return element(
      "testsuite",
      { name, ...counts([suite]) },
      error ? unbuilt : suite.tests.flatMap((test) => testCase(suite, test)),
    );
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...element("testsuites", counts(suites), elements),
    "",
  ].join("\n");
}

function testCase(suite: SuiteResult, test: TestResult): string[] {
  const { name, line, seconds, status, failures, skipReason = "", output } = test;
  const text = [...failures.flatMap(failureLines), ...accessLines(test)].join("\n");
  const problem = failures.at(status === "failed" ? 0 : -1);
  return element(
    "testcase",
    { classname: suite.name, name, file: suite.file, line, time: seconds.toFixed(3) },
    [
      ...(problem
        ? element(
            status === "failed" ? "failure" : "error",
            { type: status, message: failureLines(problem)[0]! },
            text,
          )
        : []),
      ...(status === "skipped" ? element("skipped", { message: skipReason }, []) : []),
      ...(output === "" ? [] : element("system-out", {}, output)),
    ],
  );
}

type Attributes = Record<string, string | number>;

/** `content` is text, or the lines of inner elements. */
export function element(name: string, attributes: Attributes, content: string | string[]): string[] {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeXml(String(value)).replaceAll("\n", "&#10;")}"`,
  );
  const opening = `<${name}${pairs.join("")}`;
  if (typeof content === "string") return [`${opening}>${escapeXml(content)}</${name}>`];
  return content.length === 0
    ? [`${opening}/>`]
    : [`${opening}>`, ...content.map((line) => `  ${line}`), `</${name}>`];
}

/** XML 1.0 has no way at all to write most control characters. */
export function escapeXml(text: string): string {
  const entities: Record<string, string> = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    "\r": "&#13;",
  };
  return text
    .replace(
      /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
      (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`,
    )
    .replace(/[&<>"\r]/g, (c) => entities[c]!);
}
