// A test and its C++ unit are compiled as one file, in which the test reaches all that is private or internal:
//
//   objmock_unit.h       the runtime's templates, the unit, and objmock_mocks.h
//   objmock_whole.cpp    that header, and then a copy of the test
//   objmock_tail.h       the calls of its fixtures, and objmock_stand_ins.h with what nothing else defines
//
// The rewrite then sends the calls of the unit's functions to the mocks, and leaves those of the test alone.
import type { CppMock } from "../../mock/cpp/emit.js";
import type { Warning } from "../../warnings/codes.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { Suite } from "../model/suite.js";
import type { BuiltObject } from "../objects/objects.js";
import type { Builder } from "../steps/builder.js";

export interface CppJob {
  builder: Builder;
  suite: Suite;
  recipe: BuildRecipe;
  /** The further sources. */
  others: BuiltObject[];
  /** The unit, or the start of a test that includes it. */
  source: string;
  /** For that, as the user gave them. */
  flags: string[];
}

/** A definition of something that the program lacks. The first choice that compiles is taken. */
export interface StandIn {
  shown: string;
  choices: string[];
}

/** All that is generated for a suite. It grows as the compiler and the linker tell what else is needed. */
export interface Additions {
  mocks: CppMock[];
  /** Those that only the test needs. They come after it, where its headers are known. */
  lateMocks: CppMock[];
  standIns: StandIn[];
  /** What must be said of the unit's classes before a mock looks at them. */
  traits: StandIn[];
  /** Functions that the program lacks, and that can have no mock. A call of one fails the test. */
  failing: { symbol: string; shown: string }[];
  /** The symbols that the linker was asked about, and those of them that nothing defines. */
  asked: string[];
  lacking: string[];
  warnings: Warning[];
}

export const STAND_INS = "objmock_stand_ins.h";

export function allMocks({ mocks, lateMocks }: Additions): CppMock[] {
  return [...mocks, ...lateMocks];
}
