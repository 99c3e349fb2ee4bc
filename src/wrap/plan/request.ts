import { UsageError } from "../../support/errors.js";

export interface WrapOptions {
  /** Each is `F`, `F=AS` or a glob, where F may be a name or a signature in C++. Leave it out to make every function that the file defines mockable. */
  symbols?: string[] | undefined;
  exclude?: string[] | undefined;
  /** Taken addresses lead to the mock too. */
  pointers?: boolean | undefined;
  /** Only the addresses that functions take do, and those in tables stay real. */
  pointersInCode?: boolean | undefined;
  /** The addresses of these functions do, wherever they are taken. */
  pointersOf?: string[] | undefined;
  /** The entries of these functions in virtual tables do. A C++ function that is chosen by its source name needs no listing. */
  virtualCalls?: string[] | undefined;
  /** Only the calls that these functions make are redirected. Leave it out for all calls. */
  callers?: string[] | undefined;
  /** No other rewritten file is in the link, so a static needs no check for a namesake. */
  isOnlyFile?: boolean | undefined;
  /** Statics of the listed names are left alone, as `ld --wrap` leaves them. */
  globalsOnly?: boolean | undefined;
  expose?: string[] | undefined;
  /** Each is `OLD=NEW`. */
  rename?: string[] | undefined;
  /** The CPU of assembly files. The default is to detect it. */
  arch?: string | undefined;
}

/** One run's options, checked. Rewritten files store these, so the fields may be added to but not changed. */
export interface Request {
  named: [name: string, mock: string][];
  globs: string[];
  exclude: string[];
  pointers: boolean;
  pointersInCode: boolean;
  pointersOf: string[];
  virtualCalls?: string[] | undefined;
  /** Those of `globs` that are plain names. They are redirected even if another file defines them. */
  optional?: string[] | undefined;
  callers?: string[] | undefined;
  isOnlyFile?: boolean | undefined;
  globalsOnly: boolean;
  expose: string[];
  rename: [old: string, name: string][];
}

const SYMBOL_NAME = /^[A-Za-z_.$\u0080-\uffff][\w.$\u0080-\uffff]*$/;

export function requestFrom(options: WrapOptions): Request {
  const {
    symbols = ["*"],
    exclude = [],
    pointers = false,
    globalsOnly = false,
    expose = [],
    rename = [],
  } = options;
  const isPattern = (text: string): boolean => isGlob(text) && !text.includes("=");
  const named = symbols
    .filter((text) => !isPattern(text))
    .map((text) => pair(text.includes("=") ? text : `${text}=${text}`, text, "F or F=AS"));
  expose.forEach((name) => checkName(name, name, "the name of a static function or variable"));
  return {
    named,
    globs: symbols.filter(isPattern),
    exclude,
    pointers,
    pointersInCode: options.pointersInCode ?? false,
    pointersOf: options.pointersOf ?? [],
    virtualCalls: options.virtualCalls,
    callers: options.callers,
    isOnlyFile: options.isOnlyFile,
    globalsOnly,
    expose,
    rename: rename.map((text) => pair(text, text, "OLD=NEW")),
  };
}

export function isGlob(text: string): boolean {
  return /[*?[]/.test(text);
}

function pair(text: string, asTyped: string, form: string): [string, string] {
  const [first = "", ...rest] = text.split("=");
  const names: [string, string] = [first.trim(), rest.join("=").trim()];
  for (const name of names) checkName(name, asTyped, form);
  return names;
}

function checkName(name: string, asTyped: string, form: string): void {
  if (!SYMBOL_NAME.test(name))
    throw new UsageError(
      `'${asTyped}' does not name a symbol`,
      `write ${form}, with the names in the source`,
    );
}
