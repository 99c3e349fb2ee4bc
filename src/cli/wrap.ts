import { type Command, Option } from "commander";
import { ARCHITECTURES } from "../../arch/index.js";
import { unique } from "../collections.js";
import { UsageError } from "../errors.js";
import { pendingSignals } from "../signals.js";
import { probablyMeant } from "../slips.js";
import { describeFinding, EVERY_FUNCTION, type Finding } from "../wrap/findings.js";
import { isGlob, requestFrom } from "../wrap/request.js";
import { readSymbolList } from "../wrap/symbol-list.js";
import { wrapFile, type WrapFileOptions, type WrapReport } from "../wrap/wrap-file.js";
import { collect, collectCommaSeparated, examples } from "./command-line.js";
import { counted, EXIT, fail, printJson, reportError, say } from "./messages.js";

export interface WrapFlags {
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

export function defineWrap(command: Command): Command {
  return addWrapOptions(command)
    .description("Rewrite compiled files so that their calls, static and internal ones too, reach __wrap_F.")
    .argument("<FILE...>", "objects (.o), archives (.a) or assembly (.s)")
    .option("-o, --output <FILE>", "write here, not in place")
    .addOption(archOption())
    .addHelpText(
      "after",
      examples("wrap-internal-symbols pump.o", "wrap-internal-symbols --symbol clamp,adc_read pump.o"),
    )
    .action(async (args: string[], flags: WrapFlags) => {
      // Nala's form: a file of linker flags comes before the objects.
      const [first, ...rest] = args as [string, ...string[]];
      if (!first.endsWith(".ldflags") || rest.length === 0) return void (await wrapFiles(args, flags));
      await wrapForNala(first, rest, flags);
    });
}

export async function wrapForNala(list: string, objects: string[], flags: WrapFlags): Promise<void> {
  const nalaFlags = { ...flags, symbolsFrom: [list, ...(flags.symbolsFrom ?? [])], pointers: true };
  await wrapFiles(objects, nalaFlags, { globalsOnly: true });
}

export function archOption(): Option {
  const names = ARCHITECTURES.flatMap(({ name, assembly }) => [name, ...assembly.otherNames]);
  return new Option("--arch <CPU>", "the CPU of assembly files, if it is not detected").choices(names);
}

export function addWrapOptions(command: Command): Command {
  return command
    .option(
      "-s, --symbol <F[=AS]>",
      "only these functions, whose mocks the link then needs; a glob narrows the default",
      collectCommaSeparated,
    )
    .option("--symbols-from <LIST>", "the same from a file: one name a line, or -Wl,--wrap=F flags", collect)
    .option("-x, --exclude <GLOB>", "leave these functions alone", collectCommaSeparated)
    .option("--pointers", "make taken addresses lead to the mock too")
    .option("--expose <NAME,...>", "make static functions and variables linkable", collectCommaSeparated)
    .option("--rename <OLD=NEW>", "rename a symbol, such as main", collectCommaSeparated)
    .option("--strict", "fail, and write nothing, if a call cannot be intercepted safely")
    .option("--json", "print what was done");
}

export function wrapOptionsFrom(flags: WrapFlags): WrapFileOptions {
  const { symbol, symbolsFrom, ...others } = flags;
  const listed = [...(symbol ?? []), ...(symbolsFrom ?? []).flatMap(readSymbolList)];
  const options = { ...others, symbols: symbol || symbolsFrom ? listed : undefined };
  requestFrom(options);
  return options;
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
  const options = { ...wrapOptionsFrom(flags), ...extra };
  const reports: WrapReport[] = [];
  for (const file of files) {
    if (reports.length > 0) await pendingSignals();
    try {
      const report = await wrapFile(file, options);
      reports.push(report);
      printFindings(report, options);
      if (report.refused) fail(EXIT.refused);
    } catch (error) {
      fail(reportError(error, file));
    }
  }
  suggestNames(flags, reports);
  if (flags.json) printJson({ files: reports.map((report) => ({ ...report, names: undefined })) });
  return files.filter((file) => !reports.some((report) => report.file === file && !report.refused));
}

/** A name that no file has is no error, since one rule serves many objects. But it may be a slip. */
function suggestNames(
  { symbol = [], expose = [], rename = [], exclude = [] }: WrapFlags,
  reports: WrapReport[],
): void {
  const all = [...symbol, ...expose, ...rename, ...exclude];
  const given = all.flatMap((text) => text.split("="));
  const typed = all.map((text) => text.split("=")[0]!).filter((name) => !isGlob(name));
  for (const name of typed.filter((one) => !reports.some(({ names }) => names.has(one)))) {
    for (const { file, names } of reports) {
      const meant = probablyMeant(name, names);
      if (meant && !given.includes(meant))
        say(file, "warning", `it has no ${name}`, `did you mean ${meant}?`);
    }
  }
}

function printFindings({ file, findings, refused }: WrapReport, { symbols = [] }: WrapFileOptions): void {
  const isBrief = !refused && symbols.every(isGlob);
  const isSummarised = (finding: Finding): boolean => isBrief && finding.function !== EVERY_FUNCTION;
  printSummary(file, findings.filter(isSummarised));
  for (const finding of findings.filter((one) => !isSummarised(one))) {
    const level = refused && finding.severity === "missed" ? "error" : "warning";
    say(finding.file, level, describeFinding(finding), finding.remedy);
  }
}

function printSummary(file: string, findings: Finding[]): void {
  const describe = (severity: Finding["severity"], what: string): string[] => {
    const chosen = findings.filter((finding) => finding.severity === severity);
    const names = unique(chosen.map((finding) => finding.function));
    const shown =
      names.slice(0, MOST_NAMES_IN_SUMMARY).join(", ") +
      (names.length > MOST_NAMES_IN_SUMMARY ? ", ..." : "");
    return chosen.length === 0 ? [] : [`${counted(chosen.length, "call")} (of ${shown}) ${what}`];
  };
  const parts = [...describe("missed", "cannot be intercepted"), ...describe("doubt", "may mislead a mock")];
  const remedy = "`objmock inspect` gives each reason, and the flags from `objmock cflags` cure most";
  if (parts.length > 0) process.stderr.write(`${file}: warning: ${parts.join(", and ")}; ${remedy}\n`);
}
