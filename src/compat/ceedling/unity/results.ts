// Finds the reason for a verdict in what Unity printed. The verdict itself comes from the runner.
import type { Failure, TestResult } from "../../../suite/model/results.js";

/** As in runtime/compat/ceedling/cases.c. */
const PLACEHOLDER = "Unity reports a failure";
// eslint-disable-next-line no-control-regex -- UNITY_OUTPUT_COLOR adds these
const COLOUR = /\x1b\[\d*m/g;
const VALUES = /^(?:Element \d+ )?Expected ('.*'|\S+) Was ('.*'|[^\s:]+?)(?:[:.] ?[A-Za-z].*)?$/;

export function withUnityWording(result: TestResult): TestResult {
  const escaped = (text: string): string => text.replace(/\W/g, "\\$&");
  const name = `${escaped(result.name.split("(")[0]!)}(?:\\(.*\\))?`;
  const pattern = new RegExp(`objmock-unity:(\\d+):${name}:(PASS|FAIL|IGNORE|INFO):? *(.*)\\n?`, "g");
  const said = new Map<string, { line: number; text: string }>();
  const output = result.output
    .replace(COLOUR, "")
    .replace(pattern, (_, line: string, word: string, text: string) => {
      if (!said.has(word)) said.set(word, { line: Number(line), text: text.trim() });
      return word === "INFO" ? `${text}\n` : "";
    });
  const worded = (failure: Failure): Failure => {
    const reason = said.get("FAIL");
    if (failure.message !== PLACEHOLDER || !reason) return failure;
    const [, expected, actual] = VALUES.exec(reason.text) ?? [];
    return {
      ...failure,
      line: reason.line,
      message: reason.text || "TEST_FAIL",
      ...(expected && actual && { expected, actual }),
    };
  };
  return {
    ...result,
    output,
    failures: result.failures.map(worded),
    ...(result.status === "skipped" && { skipReason: said.get("IGNORE")?.text ?? "" }),
  };
}
