// Some functions exist only once a test uses them: the instances of a template that it chooses, or all that a header
// has. To learn of those, the test is compiled before it has mocks, with a value that fits anywhere in place of each.
import { including } from "../../mock/cpp/ask.js";
import { lines } from "../../mock/emit/c-text.js";
import { Refusal } from "../../support/errors.js";
import type { StepOutcome } from "../steps/stamps.js";
import { writeCopy } from "../test-file/cpp-copy.js";
import type { CppJob } from "./job.js";
import { compileAndRead, type Contents } from "./unit.js";

const MEMBERS = String.raw`(?:\s*(?:\.|->)\s*(?:as\s*<[^;]*?>\s*\(\s*\)|[\w$]+))`;
const ARGUMENTS = String.raw`\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`;
const USE_OF_MOCK = new RegExp(
  String.raw`(?<![\w"<])objmock(?:${MEMBERS}+|_(?:returns|call|real|stop_after)\s*${ARGUMENTS}${MEMBERS}*)`,
  "g",
);
const ALL_TYPES = "-fno-eliminate-unused-debug-types";

/** `test` is the text of its copy. If the preview does not compile, the test's real compilation will say why. */
export async function previewTest(
  job: CppJob,
  test: string,
  flags: string[],
): Promise<StepOutcome<Contents | undefined>> {
  const text = lines(
    '#include "../cpp/before-test.h"',
    including(job.source),
    '#include "../cpp/preview.h"',
    test.replace(USE_OF_MOCK, (found) => `objmock_cpp::anything()${found.replace(/[^\n]/g, "")}`),
  );
  const source = writeCopy(job.suite, "objmock_preview.cpp", text);
  try {
    const forPreview = [...flags, "-w", "-DOBJMOCK_TEST_INCLUDES_UNIT", ALL_TYPES];
    const { contents, plain, dependencies } = await compileAndRead(
      { ...job, source, flags: forPreview },
      "preview.o",
    );
    return { ...dependencies, outputs: [plain.object], result: contents };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { inputs: [], outputs: [], isUnlisted: true, result: undefined };
  }
}
