// How a suite is built. A dialect describes here what is different about it.
import type { Place } from "../../hardware/translate.js";
import type { ExpectationStyle } from "../../mock/expect/api.js";
import type { Style } from "../../mock/select/model.js";
import type { Toolchain } from "../../toolchain/probe.js";
import type { WarningCode } from "../../warnings/codes.js";
import type { FailureRule } from "./failures.js";

/** All that a dialect may build differently. */
export interface BuildRecipe {
  toolchain: Toolchain;
  rules: UnitRules;
  unitFlags: string[];
  /** For a test in C++ that is compiled as one file with its unit. */
  unitFlagsInTest?: string[];
  testFlags: string[];
  mockFlags: string[];
  /** The user's further sources. */
  sources: { source: string; flags: string[] }[];
  /** The flags that all files share. The runtime and the link take from these what they need. */
  commonFlags: string[];
  /** They follow the objects. */
  linkFlags: string[];
  program: string;
  /** The program is for the user's own board, whose code may serve the runner under any name. */
  isOnOwnBoard: boolean;
  /** Without this, the files are compiled as they are, even if they need hardware. */
  firmware?: Firmware | undefined;
  /** For --fail-each. */
  failureRules?: FailureRule[] | undefined;
  /** What the names start with that a test may define for the runtime to use. */
  hookPrefixes: string[];
  /** Our own C files in the package, given the symbols that the user's files define. */
  runtime(defined: Set<string>): Runtime;
}

export interface Firmware {
  place: Place;
  /** The test has objmock_register_ macros, or objmock_asm_count. */
  usesRegisters: boolean;
  countsAssembly: boolean;
  /** A further source is translated only if it plainly has a fixed address or assembly. */
  needsProof?: boolean;
}

/** What a test API makes of a unit. */
export interface UnitRules {
  style: Pick<Style, "privateTypes" | "isTraced" | "dropsConst">;
  /** The test sees the unit's variables, and not only its functions. */
  exposesVariables: boolean;
  /**
   * Mocks stand for the calls in the source, and one that never returns does not. Otherwise they stand for
   * the calls in the compiled code, whatever the compiler has added or replaced, and all of them return.
   */
  followsSource: boolean;
  /** The test's own setUp, tearDown, fakes and use of pointers decide what runs. */
  readsTest: boolean;
  /** Each address that a function takes is the mock's. */
  pointersInCode?: boolean;
  /** The names in the F_mock API. Without this there is no such API. */
  expectations?: ExpectationStyle;
  /** Of the warnings about its mocks, only these are given. */
  onlyWarnings?: WarningCode[];
  /** A further source whose declarations stand in for those that the unit lacks. */
  fallbackHeader?: string;
}

/** Paths in the package. */
export interface Runtime {
  /** They read the test's memory, so a sanitizer should see what they do. */
  sources: string[];
  /** They report a sanitizer's findings, and must not call into it while it does. */
  unchecked?: string[];
  /** They are unchecked too, and share their structs with the C library, not with the test. */
  platform?: string[];
  flags: string[];
}
