// What a Unity test file says: its tests, its includes, and what it asks of the build.
import { spell, type Token } from "../../../header/tokens.js";
import { stringLiteral } from "../../../mock/emit/c-text.js";
import { Refusal } from "../../../support/errors.js";
import type { Warning } from "../../../warnings/codes.js";
import { closingOf, splitAtCommas, tokensOf } from "../text/c-files.js";

export interface UnityTest {
  /** With its arguments, if it has any. */
  name: string;
  function: string;
  parameters: string;
  arguments: string;
  line: number;
}

export interface TestScan {
  tests: UnityTest[];
  /** As they are written, with their quotes or brackets. */
  includes: string[];
  sourceFiles: string[];
  /** Which of setUp, tearDown, suiteSetUp, suiteTearDown and main it defines. */
  defines: string[];
  warnings: Warning[];
}

export interface ScanRules {
  /** A regular expression for the start of a test's name. */
  testPrefix: string;
  hasParameterTests: boolean;
}

export const DEFAULT_RULES: ScanRules = { testPrefix: "test|spec|should", hasParameterTests: false };

const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*(["<][^">\n]+[">]).*/gm;
const BUILD_MACRO = /^(?![ \t]*#)(.*?)\b(?=(?:TEST_(?:SOURCE_FILE|FILE|CASE|RANGE|MATRIX)|RUN_TEST)\s*\()/gm;
const MARK = "objmock_";
const MOST_RUNS = 10_000;

/** Rewrites the code so that its includes and build macros still show after preprocessing. Lines keep their numbers. */
export function marked(code: string, file: string, isToBePreprocessed: boolean): string {
  const lines = code.replace(BUILD_MACRO, `$1${MARK}`).split("\n");
  return lines
    .map((line, index) =>
      line.replace(INCLUDE, (_, name: string) => {
        const note = `;${MARK}include ${stringLiteral(name)};`;
        return isToBePreprocessed
          ? `${note}\n#include ${name}\n#line ${index + 2} ${stringLiteral(file)}`
          : note;
      }),
    )
    .join("\n");
}

/** `code` has been `marked`, and has no directives left. */
export function scanTest(code: string, file: string, rules: ScanRules): TestScan {
  const tokens = tokensOf(code, file);
  const textAt = (position: number): string => tokens[position]?.text ?? "";
  const argumentsAt = (open: number): Token[] => tokens.slice(open + 1, closingOf(tokens, open));
  const isTestName = new RegExp(`^(?:${rules.testPrefix})`);
  const scan: TestScan = { tests: [], includes: [], sourceFiles: [], defines: [], warnings: [] };
  const listed: Token[] = [];
  const idle = new Map<string, Warning>();
  const found = new Map<string, UnityTest[]>();
  let runs: string[] = [];

  for (const [position, token] of tokens.entries()) {
    const { text, line } = token;
    const macro = text.startsWith(MARK) ? text.slice(MARK.length) : text;
    if (text === `${MARK}include`)
      scan.includes.push(JSON.parse(textAt(position + 1).replaceAll("\\?", "?")) as string);
    if (textAt(position + 1) !== "(") continue;
    if (/^TEST_(SOURCE_)?FILE$/.test(macro)) scan.sourceFiles.push(textAt(position + 2).slice(1, -1));
    if (/^TEST_(CASE|RANGE|MATRIX)$/.test(macro))
      runs.push(...runsOf(macro, argumentsAt(position + 1), `${file}:${line}`));
    if (macro === "RUN_TEST") listed.push(tokens[position + 2]!);
    const before = textAt(position - 1);
    if (before !== "void" && before !== "int") continue;

    const after = textAt(closingOf(tokens, position + 1) + 1);
    if (after === "{" && /^(setUp|tearDown|suiteSetUp|suiteTearDown|main)$/.test(text))
      scan.defines.push(text);
    const storage = /^(static|extern)$/.test(textAt(position - 2)) ? textAt(position - 2) : undefined;
    const flaw = before === "int" ? "it is not void" : storage && `it is ${storage}`;
    if (!isTestName.test(text) || (flaw && after !== "{")) continue;
    const parameters = spell(argumentsAt(position + 1)) || "void";
    const test = { name: text, function: text, parameters, arguments: "", line };
    const obstacle = obstacleTo(test, flaw, runs.length > 0, rules);
    const isUsed = tokens.some((other) => other.text === text && other.line !== line);
    if (obstacle && !isUsed) idle.set(text, { code: "not-run", file: `${file}:${line}`, ...obstacle });
    if (!obstacle && (after === "{" || (after === ";" && !found.has(text))))
      found.set(
        text,
        runs.length === 0
          ? [test]
          : runs.map((run) => ({ ...test, name: `${text}(${run})`, arguments: run })),
      );
    runs = [];
  }

  const ofMain = listed.map(
    ({ text, line }) =>
      found.get(text)?.[0] ?? { name: text, function: text, parameters: "void", arguments: "", line },
  );
  if (!scan.defines.includes("main") || listed.length === 0)
    return { ...scan, tests: [...found.values()].flat(), warnings: [...idle.values()] };
  const unlisted = [...found.values()].map(([test]) => test!).filter((test) => !ofMain.includes(test));
  const warnings = unlisted.map(({ name, line }): Warning => ({
    code: "not-run",
    file: `${file}:${line}`,
    message: `${name} looks like a test, but is not run: main has no RUN_TEST for it`,
    remedy: "add one",
  }));
  return { ...scan, tests: ofMain, warnings: [...idle.values(), ...warnings] };
}

function obstacleTo(
  { name, parameters }: UnityTest,
  flaw: string | undefined,
  hasRuns: boolean,
  { hasParameterTests }: ScanRules,
): Pick<Warning, "message" | "remedy"> | undefined {
  const because = (why: string, remedy: string): Pick<Warning, "message" | "remedy"> => ({
    message: `${name} looks like a test, but is not run: ${why}`,
    remedy,
  });
  if (flaw) return because(flaw, `write it as void ${name}(void)`);
  if (hasRuns && !hasParameterTests)
    return because("TEST_CASE is off", "set :use_param_tests: TRUE under :unity:");
  return hasRuns || parameters === "void"
    ? undefined
    : because("it has parameters", "put a TEST_CASE above it");
}

/** The arguments of each run. */
function runsOf(macro: string, tokens: Token[], place: string): string[] {
  if (macro === "TEST_CASE") return [spell(tokens)];
  const axes =
    macro === "TEST_MATRIX"
      ? splitAtCommas(tokens).map((list) => splitAtCommas(list.slice(1, -1)).map(spell))
      : [...spell(tokens).matchAll(/[[<]([^\]>]*)([\]>])/g)].map(([, text, end]) =>
          rangeOf(text!, end === "]", place),
        );
  return axes.reduce((earlier, values) =>
    earlier.flatMap((start) => values.map((value) => `${start}, ${value}`)),
  );
}

function rangeOf(text: string, hasEnd: boolean, place: string): string[] {
  const [from = NaN, to = NaN, step = NaN] = text.split(",").map((word) => Number(word.replace(/\s/g, "")));
  const steps = (to - from) / step;
  if (!(steps >= 0 && steps < MOST_RUNS))
    throw new Refusal(
      `TEST_RANGE cannot go through ${text}`,
      "write three numbers: from, to and the step",
      place,
    );
  const tidy = (value: number): number => Number(value.toPrecision(12));
  const count = hasEnd ? Math.floor(tidy(steps)) + 1 : Math.ceil(tidy(steps));
  return Array.from({ length: count }, (_, index) => String(tidy(from + index * step)));
}
