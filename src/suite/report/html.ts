// The results as one HTML page that needs no script and no other file.
import fs from "node:fs";
import type { Failure, SuiteResult, TestResult } from "../model/results.js";
import type { CoveredFile } from "./coverage.js";
import { accessLines, escapeXml as escaped, isSuccess, totalsOf } from "./reports.js";

const STYLE = `
:root { color-scheme: light dark; font-family: system-ui, sans-serif; }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
summary { cursor: pointer; padding: 0.3rem 0; }
pre { margin: 0.3rem 0; white-space: pre-wrap; overflow-wrap: anywhere; }
li { margin: 0.3rem 0; }
b { padding: 0 0.4em; border-radius: 0.2em; }
td { padding: 0 0.6em; font-family: monospace; white-space: pre; }
td:not(:last-child) { text-align: right; }
table { border-collapse: collapse; display: block; overflow-x: auto; }
.passed, .ran { background: #2a42; }
.skipped { background: #cb04; }
.failed, .crashed, .timeout, .missed { background: #e334; }`;

export function htmlReport(suites: SuiteResult[], coverage: CoveredFile[] = []): string {
  const totals = totalsOf(suites);
  const counts = Object.entries(totals).filter(
    ([word, count]) => word !== "tests" && (count > 0 || word === "passed"),
  );
  const wording: Record<string, string> = { timeout: "timed out", unbuilt: "not built" };
  const headline = counts.map(([word, count]) => `${count} ${wording[word] ?? word}`).join(", ");
  const troubledFirst = suites.toSorted((a, b) => Number(isSound(a)) - Number(isSound(b)));
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>Tests: ${headline}</title>\n<style>${STYLE}\n</style>`,
    `<h1 class="${isSuccess(totals) ? "passed" : "failed"}">${headline}</h1>`,
    ...troubledFirst.flatMap(suiteSection),
    ...(coverage.length > 0 ? ["<h2>Coverage</h2>", ...coverage.flatMap(coverageSection)] : []),
    "</html>\n",
  ].join("\n");
}

function isSound(suite: SuiteResult): boolean {
  return isSuccess(totalsOf([suite]));
}

function suiteSection(suite: SuiteResult): string[] {
  const { passed, tests } = totalsOf([suite]);
  const state = suite.error ? "not built" : `${passed} of ${tests} passed`;
  return [
    `<details${isSound(suite) ? "" : " open"}>`,
    `<summary>${escaped(suite.file)} <b class="${isSound(suite) ? "passed" : "failed"}">${state}</b></summary>`,
    ...(suite.error ? [preformatted([suite.error])] : ["<ul>", ...suite.tests.map(testItem), "</ul>"]),
    "</details>",
  ];
}

function testItem(test: TestResult): string {
  const { name, status, failures, skipReason, output } = test;
  const printed = status === "passed" || output === "" ? [] : ["output:", output];
  const notes = [...(skipReason ? [skipReason] : []), ...accessLines(test), ...printed];
  const body = [...failures.map(failureBlock), ...(notes.length > 0 ? [preformatted(notes)] : [])];
  return `<li><b class="${status}">${status}</b> ${escaped(name)}${body.join("")}</li>`;
}

function failureBlock({ file, line, message, expected, actual, details }: Failure): string {
  const values =
    expected === undefined || actual === undefined
      ? []
      : [`expected: ${withDifference(expected, actual)}`, `actual:   ${withDifference(actual, expected)}`];
  return `<pre>${[escaped(`${file}:${line}: ${message}`), ...values, ...details.map(escaped)].join("\n  ")}</pre>`;
}

/** Marks what lies between the start and the end that the two texts have in common. */
function withDifference(text: string, other: string): string {
  const [own, theirs] = [[...text], [...other]];
  const shortest = Math.min(own.length, theirs.length);
  let [start, end] = [0, 0];
  while (start < shortest && own[start] === theirs[start]) start++;
  while (end < shortest - start && own.at(-1 - end) === theirs.at(-1 - end)) end++;
  const part = (from: number, to?: number): string => escaped(own.slice(from, to).join(""));
  return `${part(0, start)}<mark>${part(start, own.length - end)}</mark>${part(own.length - end)}`;
}

function coverageSection({ file, counts }: CoveredFile): string[] {
  const ran = [...counts.values()].filter((count) => count > 0).length;
  const lines = fs.existsSync(file) ? fs.readFileSync(file, "utf8").trimEnd().split(/\r?\n/) : [];
  const rows = lines.map((text, index) => {
    const count = counts.get(index + 1);
    const kind = count === undefined ? "" : ` class="${count > 0 ? "ran" : "missed"}"`;
    return `<tr${kind}><td>${index + 1}</td><td>${count ?? ""}</td><td>${escaped(text)}</td></tr>`;
  });
  return [
    `<details><summary>${escaped(file)}: ${ran} of ${counts.size} lines ran</summary>`,
    "<table><tr><th>Line</th><th>Runs</th><th>Source</th></tr>",
    ...rows,
    "</table></details>",
  ];
}

function preformatted(lines: string[]): string {
  return `<pre>${escaped(lines.join("\n"))}</pre>`;
}
