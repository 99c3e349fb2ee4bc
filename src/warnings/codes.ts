// Every warning has a code, by which users silence it or make it an error. A code never changes its meaning,
// and heads the warning's entry in docs/warnings.md.

/** A call stays as it was, and so misses its mock. */
export const MISSED_CALL_CODES = [
  "inlined",
  "clone",
  "no-code",
  "merged",
  "changed-parameters",
  "other-name",
  "ambiguous-result",
  "unknown-frame",
  "out-of-reach",
  "fixed-address",
  "spilled-address",
  "undecodable",
  "macro",
  "not-rewritten",
] as const;

/** A call reaches its mock, on an assumption that may be wrong. */
const DOUBTFUL_CALL_CODES = [
  "assumed-result",
  "unused-result",
  "assumed-parameter",
  "unread-debug-info",
  "never-returns",
  "virtual-call",
  "inline-copy",
  "elided",
] as const;

/** A function gets no mock, or one that may mislead. */
const MOCK_CODES = [
  "no-prototype",
  "no-mock",
  "built-in-call",
  "vanished-call",
  "pure-call",
  "alias-call",
  "fortified-call",
  "static-mock",
  "unreached-mock",
  "shared-mock",
  "other-types",
  "other-cpu",
  "unreadable-declaration",
  "no-debug-info",
] as const;

const SETTING_CODES = [
  "no-effect",
  "unknown-name",
  "missing-file",
  "ambiguous-unit",
  "no-compile-command",
  "ambiguous-compile-command",
  "dropped-flag",
] as const;

/** A test does not run, or proves less than it seems to. */
const TEST_CODES = [
  "not-run",
  "no-tests",
  "left-out-test",
  "uncalled-function",
  "header-static",
  "hidden-skip",
  "tiny-values",
  "sign-differs",
  "narrowed-value",
  "unverified-exit",
  "not-recorded",
  "not-replayed",
] as const;

export const WARNING_CODES = [
  ...MISSED_CALL_CODES,
  ...DOUBTFUL_CALL_CODES,
  ...MOCK_CODES,
  ...SETTING_CODES,
  ...TEST_CODES,
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

export interface Warning {
  code: WarningCode;
  /** What it is about: a file, `file:line`, or "objmock" for the command line. */
  file: string;
  message: string;
  remedy: string;
}

export type Warn = (warning: Warning) => void;
