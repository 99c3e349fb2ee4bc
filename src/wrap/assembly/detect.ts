import type { Architecture } from "../../../arch/common/architecture.js";
import { ARCHITECTURES, OTHER_ASSEMBLY, supportedNames, unsupportedCpu } from "../../../arch/index.js";
import { Refusal } from "../../support/errors.js";

/** `name` is what --arch said, if anything. */
export function detectArchitecture(text: string, name: string | undefined): Architecture {
  const named = ARCHITECTURES.find((candidate) =>
    [candidate.name, ...candidate.assembly.otherNames].some((known) => known === name),
  );
  if (named) return named;
  if (name !== undefined) throw unsupportedCpu(name);

  // Comments and strings may say anything. Which characters start a comment is not known yet.
  const code = text
    .replace(/"(?:\\.|[^"\\\n])*"?|\/\*[^]*?(\*\/|$(?![^]))|(^|\s)(#\s|@\s|\/\/).*|^#.*/gm, " ")
    // The patterns would search a run of blank lines once for each line in it.
    .replace(/[\r\n]\s+/g, "\n");
  const sure = ARCHITECTURES.filter(({ assembly }) => assembly.evidence.sure.test(code));
  if (sure.length === 1) return sure[0]!;
  const other = OTHER_ASSEMBLY.find(([, evidence]) => evidence.test(code));
  if (other && sure.length === 0) throw unsupportedCpu(other[0]);

  const likely = ARCHITECTURES.filter(({ assembly }) => assembly.evidence.likely?.test(code));
  const hasInstructions = /^\s*([\w.$]+:\s*)*[a-z][\w.]*(\s|$)(?!\s*=)/im.test(code);
  const [found] = sure.length > 0 ? [] : hasInstructions ? likely : ARCHITECTURES;
  if (!found)
    throw new Refusal(
      "cannot tell which CPU this assembly is for",
      `name it with --arch: ${supportedNames()}`,
    );
  return found;
}
