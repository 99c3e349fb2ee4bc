// What a project decides about the build of its Unity tests.
import { type MockConfig, plainMockConfig } from "../cmock/config.js";
import { DEFAULT_RULES, type ScanRules } from "../unity/scan.js";

export interface BuildRules extends ScanRules {
  mocks: MockConfig;
  /** An include that starts with one of these names a mock. */
  mockPrefixes: string[];
  preprocessesTests: boolean;
  preprocessesMocks: boolean;
  /** The files that an include or TEST_SOURCE_FILE may bring in. Without these, a source is beside its header. */
  sources?: string[];
  /** Every test links these. */
  support: string[];
  /** Flags for one file, by its name without the extension. */
  flagsOfFile(name: string): string[];
  runnerIncludes: string[];
  /** The version of CMock whose rules hold if the project has no copy. */
  cmockMinor: 5 | 7;
  catchesExceptions: boolean;
}

/** For tests that have no project.yml. */
export function plainRules(): BuildRules {
  return {
    ...DEFAULT_RULES,
    hasParameterTests: true,
    mocks: plainMockConfig(),
    mockPrefixes: ["mock_", "Mock"],
    preprocessesTests: true,
    preprocessesMocks: true,
    support: [],
    flagsOfFile: () => [],
    runnerIncludes: [],
    cmockMinor: 7,
    catchesExceptions: false,
  };
}
