// Rewrites the files of one command, and tells the user what it found.
import { withSourceNames } from "../cpp/demangle.js";
import { functionsMeant, hasWildcards, isCppPattern, nameIn, plainName } from "../cpp/patterns.js";
import { unique } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { pendingSignals } from "../support/signals.js";
import { counted, EXIT, fail, printJson, reportError } from "../support/terminal/messages.js";
import { probablyMeant } from "../support/typos.js";
import { MISSED_CALL_CODES } from "../warnings/codes.js";
import type { WarningChoices } from "../warnings/levels.js";
import { WarningPrinter } from "../warnings/printer.js";
import { EVERY_FUNCTION, type Finding, warningsFor } from "./plan/findings.js";
import { cppFunctionsAmong, requestFor } from "./plan/source-names.js";
import { readSymbolList } from "./symbol-list.js";
import { wrapFile, type WrapFileOptions, type WrapReport } from "./wrap-file.js";

export interface WrapFlags extends WarningChoices {
  symbol?: string[];
  symbolsFrom?: string[];
  exclude?: string[];
  pointers?: boolean;
  expose?: string[];
  rename?: string[];
  output?: string;
  arch?: string;
  strict?: boolean;
  json?: boolean;
}

const MOST_NAMES_IN_SUMMARY = 5;

export function wrapOptionsFrom(flags: WrapFlags): WrapFileOptions {
  const { symbol, symbolsFrom, ...others } = flags;
  const listed = [...(symbol ?? []), ...(symbolsFrom ?? []).flatMap(readSymbolList)];
  const options = { ...others, symbols: symbol || symbolsFrom ? listed : undefined };
  requestFor(options);
  return options;
}

/** --strict makes an error of each warning that a call misses its mock, unless an option names that warning. */
export function printerFor(flags: WrapFlags): WarningPrinter {
  return new WarningPrinter(flags).orElse({ failOn: flags.strict ? [...MISSED_CALL_CODES] : [] });
}

/** Returns the files that were not done. */
export async function wrapFiles(
  files: string[],
  flags: WrapFlags,
  extra: WrapFileOptions = {},
): Promise<string[]> {
  if (flags.output !== undefined && files.length > 1) {
    throw new UsageError(
      "--output takes one input file",
      "run once for each file, or leave --output out to rewrite in place",
    );
  }
  const printer = printerFor(flags);
  const isError = ({ kind }: Finding): boolean => printer.levelOf(kind) === "error";
  const options = { ...wrapOptionsFrom(flags), ...extra, strict: false, isError };
  const reports: WrapReport[] = [];
  for (const file of files) {
    if (reports.length > 0) await pendingSignals();
    try {
      const report = await wrapFile(file, options);
      reports.push(report);
      printFindings(report, options, printer);
      if (report.refused) fail(EXIT.refused);
    } catch (error) {
      fail(reportError(error, file));
    }
  }
  suggestNames(flags, reports, printer);
  if (flags.json) printJson({ files: reports.map((report) => ({ ...report, names: undefined })) });
  return files.filter((file) => !reports.some((report) => report.file === file && !report.refused));
}

/** A name that no file has is no error, since one rule serves many objects. But it may be a typo. */
function suggestNames(
  { symbol = [], expose = [], rename = [], exclude = [] }: WrapFlags,
  reports: WrapReport[],
  printer: WarningPrinter,
): void {
  const all = [...symbol, ...expose, ...rename, ...exclude];
  const given = all.flatMap((text) => text.split("="));
  const typed = all.map((text) => text.replace(/=\s*[\w.$]+$/, "")).filter((name) => !hasWildcards(name));
  const open = typed.filter((one) => !reports.some(({ names }) => names.has(one)));
  if (open.length === 0) return;
  const inCpp = reports.map(({ names }) => cppFunctionsAmong(names));

  for (const name of open.filter((one) => inCpp.every((found) => functionsMeant(one, found).length === 0))) {
    for (const [index, { file, names }] of reports.entries()) {
      const overloads = isCppPattern(name) ? functionsMeant(nameIn(name), inCpp[index]!) : [];
      const sourceNames = inCpp[index]!.map(plainName);
      const meant =
        unique(overloads.map(({ shown }) => shown)).join(" or ") ||
        (sourceNames.find((known) => known.endsWith(`::${nameIn(name)}`)) ??
          (names.has(nameIn(name)) ? nameIn(name) : probablyMeant(nameIn(name), [...names, ...sourceNames])));
      if (meant && !given.includes(meant))
        printer.print({
          code: "unknown-name",
          file,
          message: `it has no ${name}`,
          remedy: `did you mean ${meant}?`,
        });
    }
  }
}

/** Extends the `ld --wrap` flags in the file `list` to the inside of objects: to pointers too, but not to statics. */
export async function wrapAsLinkerDoes(list: string, objects: string[], flags: WrapFlags): Promise<void> {
  const withList = { ...flags, symbolsFrom: [list, ...(flags.symbolsFrom ?? [])], pointers: true };
  await wrapFiles(objects, withList, { globalsOnly: true });
}

/** When no function was named, a file may have hundreds of findings. Then one line sums them up. */
function printFindings(
  { file, findings, refused }: WrapReport,
  { symbols = [] }: WrapFileOptions,
  printer: WarningPrinter,
): void {
  const shown = findings.filter(({ kind }) => printer.levelOf(kind) !== "silent");
  const isBrief = !refused && symbols.every(hasWildcards);
  const isSummarised = (finding: Finding): boolean => isBrief && finding.function !== EVERY_FUNCTION;
  printSummary(file, shown.filter(isSummarised));
  printer.printAll(warningsFor(shown.filter((one) => !isSummarised(one))));
}

function printSummary(file: string, findings: Finding[]): void {
  const describe = (severity: Finding["severity"], what: string): string[] => {
    const chosen = findings.filter((finding) => finding.severity === severity);
    const names = unique(withSourceNames(chosen.map((finding) => finding.function)));
    const shown =
      names.slice(0, MOST_NAMES_IN_SUMMARY).join(", ") +
      (names.length > MOST_NAMES_IN_SUMMARY ? ", ..." : "");
    return chosen.length === 0 ? [] : [`${counted(chosen.length, "call")} (of ${shown}) ${what}`];
  };
  const parts = [...describe("missed", "cannot be intercepted"), ...describe("doubt", "may mislead a mock")];
  const remedy = "`objmock inspect` gives each reason, and the flags from `objmock cflags` cure most";
  const codes = unique(findings.map(({ kind }) => kind)).join(", ");
  if (parts.length > 0)
    process.stderr.write(`${file}: warning: ${parts.join(", and ")}; ${remedy} [${codes}]\n`);
}
