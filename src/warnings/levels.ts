// Which warnings the user has silenced, and which are errors.
import { Refusal, UsageError } from "../support/errors.js";
import { probablyMeant } from "../support/typos.js";
import { WARNING_CODES, type WarningCode } from "./codes.js";

export type Level = "silent" | "warning" | "error";

/** Lists of codes, from one place: the command line, the environment or a settings file. */
export interface WarningChoices {
  silence?: string[] | undefined;
  failOn?: string[] | undefined;
}

const EVERY_CODE = "all";

/** Nothing if the choices do not cover the code. One that is named wins over `all`. */
export function levelIn({ silence = [], failOn = [] }: WarningChoices, code: WarningCode): Level | undefined {
  for (const name of [code, EVERY_CODE]) {
    if (failOn.includes(name)) return "error";
    if (silence.includes(name)) return "silent";
  }
  return undefined;
}

/** `source` is the file or the variable that has the choices, unless they are options. */
export function checkChoices(choices: WarningChoices, source?: string): WarningChoices {
  const known: string[] = [EVERY_CODE, ...WARNING_CODES];
  const unknown = [...(choices.silence ?? []), ...(choices.failOn ?? [])].find(
    (name) => !known.includes(name),
  );
  if (unknown === undefined) return choices;
  const meant = probablyMeant(unknown, known);
  const remedy = meant
    ? `did you mean ${meant}?`
    : "a warning's code is in brackets at its end; docs/warnings.md lists them";
  throw new (source ? Refusal : UsageError)(`no warning has the code ${unknown}`, remedy, source);
}

export function choicesInEnvironment(): WarningChoices {
  const listIn = (variable: string): string[] => {
    const codes = process.env[variable]?.match(/[^\s,]+/g) ?? [];
    checkChoices({ silence: codes }, `$${variable}`);
    return codes;
  };
  return { silence: listIn("OBJMOCK_SILENCE"), failOn: listIn("OBJMOCK_FAIL_ON") };
}
