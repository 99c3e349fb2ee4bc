// Turns the runner's records of failed checks and findings into words.
import { shortPath } from "../../support/files/paths.js";
import type { Warning, WarningCode } from "../../warnings/codes.js";
import type { Failure } from "../model/results.js";
import type { TestRecord } from "./process.js";
import { difference, numberIn, showValue, valuesIn } from "./values.js";

type Place = Pick<Failure, "file" | "line">;

const SUMMARY = /^SUMMARY: ((?<tool>\w+): .*?)(?: (\S+?):(\d+)(?::\d+)?(?= in |$))?( in .*)?$/s;

const UNDEFINED_BEHAVIOUR = "UndefinedBehaviorSanitizer";

/** By the kind of their record. */
const DOUBTS: Record<string, { code: WarningCode; reason: string; remedy: string }> = {
  tiny: {
    code: "tiny-values",
    reason: "both are near the tolerance of 0.00001, or below it",
    remedy: "give the check its own tolerance, with assert_near or assert_near_rel",
  },
  sign: {
    code: "sign-differs",
    reason: "C converts the negative one to unsigned",
    remedy: "if that is meant, cast the expected value to the type of the actual one",
  },
};

/** `testPlace` serves a finding that has no place of its own. */
export function failuresIn(records: TestRecord[], testPlace: Place): Failure[] {
  const failures: Failure[] = [];
  let members: string[] = [];
  let hasFinding = false;
  for (const record of records) {
    if (record.kind === "member") members.push(differingMember(record));
    if (record.kind === "failure") {
      const failure = failedCheck(record);
      failures.push({ ...failure, details: [...members, ...failure.details] });
      members = [];
    }
    if (record.kind === "finding") {
      // The undefined-behaviour sanitizer may tell of one finding twice: in full, and as a summary.
      const isRepeated =
        hasFinding && SUMMARY.exec(String(record.fields[2]))?.groups?.tool === UNDEFINED_BEHAVIOUR;
      if (!isRepeated) failures.push(finding(record, testPlace));
      hasFinding = true;
    }
  }
  return failures;
}

/** About checks that held, but prove little. */
export function doubtfulChecks(records: TestRecord[]): Warning[] {
  const byPlace = new Map<string, Warning>();
  for (const record of records.filter(({ kind }) => kind in DOUBTS)) {
    const { file, line, expected, actual } = failedCheck(record);
    const { code, reason, remedy } = DOUBTS[record.kind]!;
    const place = `${file}:${line}`;
    const message = `${expected} and ${actual} count as equal only because ${reason}`;
    if (!byPlace.has(place)) byPlace.set(place, { code, file: place, message, remedy });
  }
  return [...byPlace.values()];
}

function failedCheck({ fields: [file, line, check, note, skipped, ...rest] }: TestRecord): Failure {
  const place = { file: shortPath(String(file)), line: Number(numberIn(line)) };
  const message = String(check).startsWith("assert") ? `${check} failed` : String(check);
  const [expected, actual] = valuesIn(rest);
  const noted = note?.length && !String(check).includes(String(note)) ? [String(note)] : [];
  if (!expected || !actual) return { ...place, message, details: noted };

  const start = Number(numberIn(skipped));
  const cut = start > 0 ? "... " : "";
  return {
    ...place,
    message,
    expected: cut + showValue(expected),
    actual: cut + showValue(actual),
    details: [...difference(expected, actual, start), ...noted],
  };
}

function differingMember({ fields: [path, skipped, ...rest] }: TestRecord): string {
  const [expected, actual] = valuesIn(rest);
  if (!expected || !actual) return "and more members";
  const where = difference(expected, actual, Number(numberIn(skipped))).slice(0, 1);
  return [`${path}: expected ${showValue(expected)}`, `actual ${showValue(actual)}`, ...where].join(", ");
}

function finding({ fields: [file, line, text] }: TestRecord, testPlace: Place): Failure {
  const [, what, , summaryFile, summaryLine, inFunction = ""] = SUMMARY.exec(String(text)) ?? [];
  const message = what
    ? what + inFunction
    : `undefined behaviour: ${String(text).replace(/^[A-Z]/, (first) => first.toLowerCase())}`;
  const place = { file: summaryFile ?? String(file), line: Number(summaryLine ?? numberIn(line)) };
  // A finding inside the sanitizer's own memcpy names a file that only its authors have.
  const isUsers = place.line > 0 && !/libsanitizer|compiler-rt/.test(place.file);
  return { ...(isUsers ? { ...place, file: shortPath(place.file) } : testPlace), message, details: [] };
}
