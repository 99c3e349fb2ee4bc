// A problem, with the call that has it.
import type { Problem } from "../../analysis/hazards/problems.js";
import { withSourceNames } from "../../cpp/demangle.js";
import type { Warning } from "../../warnings/codes.js";
import { groupBy } from "../../support/collections.js";

export interface Finding extends Problem {
  /** The function whose mock is affected, or `*` for every function of the file. */
  function: string;
  caller?: string | undefined;
  /** The place in the file, such as `main+0x1c`. */
  place?: string | undefined;
  /** `file:line`, if there is debug information. */
  source?: string | undefined;
}

export const EVERY_FUNCTION = "*";

/** They are about `file`, or else each about its own. */
export function warningsFor(all: (Finding & { file?: string })[], file?: string): Warning[] {
  // One cure serves all of a file's inline functions, and a file may have hundreds.
  const copies = groupBy(
    all.filter(({ kind }) => kind === "inline-copy"),
    (finding) => finding.file,
  );
  const findings = all.flatMap((finding) => {
    const [first, ...others] = finding.kind === "inline-copy" ? copies.get(finding.file)! : [finding];
    if (finding !== first) return [];
    return others.length > 0
      ? { ...finding, reason: `${finding.reason}; so it is with ${others.length} more` }
      : finding;
  });
  const messages = withSourceNames(findings.map(describe));
  return findings.map((finding, index) => ({
    code: finding.kind,
    file: file ?? finding.file!,
    message: messages[index]!,
    remedy: finding.remedy,
  }));
}

function describe({ function: name, caller, place, source, severity, reason }: Finding): string {
  if (name === EVERY_FUNCTION) return reason;
  const isLineNumber = place?.startsWith("line ");
  const where = [isLineNumber || !place ? caller : undefined, place, source && `(${source})`]
    .filter(Boolean)
    .join(" ");
  const what =
    severity === "missed" ? `${name} cannot be intercepted` : `${name} is intercepted, but take care`;
  return `${where && `${where}: `}${what}: ${reason}`;
}
