import type { DebugDeclarations } from "../../dwarf/declarations.js";
import type { Declaration, FunctionType } from "../../header/types.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";

/** Where a prototype, and so the types in it, came from. */
export type Origin = TranslationUnit | DebugDeclarations;

export interface Prototype {
  declaration: Declaration;
  type: FunctionType;
  origin: Origin;
}

export interface Mock extends Prototype {
  /** Other C names of the same symbol. They share its record. */
  aliases: Prototype[];
  /** The link name of its `_FORTIFY_SOURCE` variant, if calls to that must reach this mock too. */
  fortified?: string | undefined;
  /** It has a mock for whoever asks for it, but is left out of mocks.symbols. */
  staysReal?: boolean;
}

/** How a suite's mocks differ from those of `objmock generate`. */
export interface Style {
  /** mocks.h has all the macros of the sources, and not only those before an #include. */
  allMacros?: boolean;
  /** Which private types it defines. The default is those that the prototypes mention. */
  privateTypes?: "all" | "passed-by-value";
  /** C text whose types mocks.h must have too, from the first source. */
  alsoNeeded?: string;
  /** Each call is reported to the test runner. */
  isTraced?: boolean;
  /** Each call is reported to runtime/hardware too. */
  isWatched?: boolean;
  /** `args` has `char *` for `const char *`. */
  dropsConst?: boolean;
}

export interface FileStyle {
  /** Of the header and the source, without the extension. */
  name: string;
  /** The header is empty while this macro is defined. */
  inertIf?: string;
  /** The header draws no warnings, nor do those that it includes. The unit's own compilation has shown them. */
  isQuiet?: boolean;
  /** While this macro is defined, the unit's own text has come before the header, with all its includes and types. */
  preludeUnless?: string;
  /** The source sees all of libc, for when the macros that the tests had are not known. */
  definesGnuSource?: boolean;
  /** Other generated files may be in the same program, so the control struct and its functions get names of their own. */
  isOneOfSeveral?: boolean;
}

export function isTranslationUnit(origin: Origin): origin is TranslationUnit {
  return "tokens" in origin;
}
