// Reads a test file, and compiles it with what it needs from us: its fixtures, its fakes and its unit's names.
import path from "node:path";
import { block, ifStatement, lines, paragraphs } from "../../mock/emit/c-text.js";
import { includedFiles } from "../../mock/select/inputs.js";
import { Refusal } from "../../support/errors.js";
import { writeIfChanged } from "../../support/files/files.js";
import { realPath } from "../../support/files/paths.js";
import { packagePath } from "../../support/package-files.js";
import { parsePreprocessed, readSource } from "../../toolchain/preprocess.js";
import { isInside } from "../../toolchain/probe.js";
import type { Warning } from "../../warnings/codes.js";
import { writeTail } from "../objects/tail.js";
import type { Compile } from "../steps/builder.js";
import type { StepOutcome } from "../steps/stamps.js";
import { SHORT_NAMES } from "../unit/names.js";
import type { TestFacts, TestJob } from "./compile.js";
import { cannotFollow } from "./included-unit.js";
import { foreignTests, realPointers, separateCopies, unbuiltTests, uncalledFunctions } from "./left-out.js";
import { despiteLibcNames } from "./libc-clashes.js";
import { writeMemberTables } from "./members.js";
import { type Fake, FIXTURES, type NamesInUnit, TestReading } from "./reading.js";
import { compileWithHardware, mayNeedHardware } from "./with-hardware.js";
import { isCppSource } from "../../toolchain/language.js";
import { includeOfCMocks, writeCppTail } from "./cpp-copy.js";

/** The members of a struct come from the test's debug information, whatever the user's flags say of that. */
const FULL_DEBUG_INFO = ["-g2", "-gno-split-dwarf"];
const SKIP_STATEMENT = /(?:^|[;{})]|\belse)\s*skip\s*\(\s*"[^;]*\)\s*;/;

export function makeTest(job: TestJob, plain: Compile): Promise<StepOutcome<TestFacts>> {
  const { unit, text, suite } = job;
  const header = path.join(suite.folder, "objmock_unit.h");
  writeIfChanged(header, unitHeader(job));
  const flags = [
    ...plain.flags,
    ...FULL_DEBUG_INFO,
    ...namesLeftToProject(job).map((name) => `-DOBJMOCK_PROJECT_HAS_${name}`),
  ];
  const suspects = text.otherIncludes.some((name) => name !== "objmock.h")
    ? unit.libcLookalikes.filter((name) => text.mentions(name))
    : [];
  return despiteLibcNames(job, "test", suspects, (extra) =>
    readAndCompile(job, { ...plain, flags: [...extra, ...flags] }),
  );
}

async function readAndCompile(job: TestJob, plain: Compile): Promise<StepOutcome<TestFacts>> {
  const { suite, unit, text, hasUnit } = job;
  const reading = await readTest(job, plain, !needsReading(job));
  if (!hasUnit && includedFiles(reading.test).includes(realPath(suite.unit))) throw cannotFollow(suite);

  const additions = paragraphs(unit.keptStatics, fixtureCalls(reading), fakesFunction(reading.fakes));
  const tail = isCppSource(suite.test)
    ? writeCppTail(suite.folder, additions)
    : additions === ""
      ? []
      : writeTail(suite.folder, "objmock_tail", additions);
  const { object, dependencies } = await compileWithHardware(job, { ...plain, tail: tail[0] }, reading.test);

  const tables = await writeMemberTables(object);
  const linkNames = (names: string[]): string[] =>
    unit.mocks.filter(([name]) => names.includes(name)).map(([, linkName]) => linkName);
  const { throughPointers } = reading;
  const result: TestFacts = {
    object,
    warnings: [
      ...unbuiltTests(suite.test, text, object.cases),
      ...uncalledFunctions(reading, unit),
      ...(hasUnit ? [] : separateCopies(suite.test, reading, unit)),
      ...hiddenSkip(job),
      ...realPointers(suite.test, reading),
      ...(isCppSource(suite.test) ? foreignTests(suite.test, text) : []),
    ],
    throughPointers: linkNames(throughPointers),
    compared: linkNames(throughPointers.filter((name) => reading.comparesAddressOf(name))),
    memberTables: tables,
  };
  return {
    ...dependencies,
    inputs: [...dependencies.inputs, suite.test, path.join(suite.folder, "objmock_mocks.h")],
    outputs: [object.object, ...(tables ? [tables] : [])],
    result,
  };
}

/** Reading a test takes as long as compiling it. It would show nothing if the file has only tests that only call. */
function needsReading(job: TestJob): boolean {
  const { unit, text, hasUnit } = job;
  const mocks = new Set(unit.mocks.map(([name]) => name));
  const addresses = text.code.match(/(?<![\w$.]|\.\s+)[\w$]+(?![\w$]|\s*\()/g) ?? [];
  return (
    hasUnit ||
    !text.hasOnlyTests ||
    unit.pointedAt.length + unit.headerStatics.length > 0 ||
    addresses.some((word) => mocks.has(word)) ||
    mayNeedHardware(job)
  );
}

export async function readTest(
  { builder, recipe, unit }: Pick<TestJob, "builder" | "recipe"> & { unit: NamesInUnit },
  compile: Compile,
  isPlain = false,
): Promise<TestReading> {
  const compilation = { compiler: builder.compiler, flags: compile.flags, folder: process.cwd() };
  const test = isPlain
    ? { ...parsePreprocessed("", compile.source), compilation, source: compile.source }
    : await readSource(compile.source, compilation).catch(async (error: unknown) => {
        // The compiler's own words are better than ours.
        if (error instanceof Refusal) await builder.compile(compile, recipe.toolchain);
        throw error;
      });
  const foreign = [...recipe.toolchain.includeFolders, packagePath("runtime"), builder.folder];
  return new TestReading(test, unit, (file) => isInside(file, foreign));
}

/** What objmock.h includes for the unit. All that follows it is the test's own code. */
function unitHeader({ unit, text, hasUnit, suite }: TestJob): string {
  const usedMembers = unit.memberMacros.filter((name) => new RegExp(`[.>]\\s*${name}\\b`).test(text.code));
  const needsMain = hasUnit && unit.functions.includes("main");
  return lines(
    "/* Generated by objmock. */",
    "#pragma GCC system_header",
    isCppSource(suite.test) ? includeOfCMocks(suite.folder) : '#include "objmock_mocks.h"',
    usedMembers.map((name) => `#undef ${name} /* the test means a mock's member */`),
    needsMain && "#define MAIN(...) main(__VA_ARGS__)",
    unit.emptiesAssert && "#define OBJMOCK_PROJECT_EMPTIES_ASSERT",
    "#define OBJMOCK_IN_TEST_CODE",
    '#include "objmock_assert.h"',
    "",
  );
}

/** `skip("reason");` as a statement is always ours. */
function namesLeftToProject({ unit, text }: TestJob): string[] {
  const isDefinedByTest = (name: string): boolean =>
    new RegExp(`#\\s*define\\s+${name}\\b|\\b(void|int|bool)\\s+${name}\\s*\\(`).test(text.code);
  return SHORT_NAMES.filter((name) => unit.ownMeanings.includes(name) || isDefinedByTest(name)).filter(
    (name) => name !== "skip" || !SKIP_STATEMENT.test(text.code),
  );
}

function hiddenSkip({ unit, text, suite }: TestJob): Warning[] {
  if (!unit.ownMeanings.includes("skip") || !SKIP_STATEMENT.test(text.code)) return [];
  const message = 'skip("...") skips the test, and does not call the project\'s own skip';
  return [
    {
      code: "hidden-skip",
      file: suite.test,
      message,
      remedy: 'write objmock_skip("...") for the one, or (skip)("...") for the other',
    },
  ];
}

export function fixtureCalls({ fixtures, own }: TestReading): string[] {
  return fixtures.map((name) => {
    const whole = [...(own.get(name)!.namespaces ?? []), name].join("::");
    return lines(`void ${FIXTURES[name]}(void)`, block(`(${whole})();`));
  });
}

function fakesFunction(fakes: Fake[]): string | undefined {
  if (fakes.length === 0) return undefined;
  const statements = fakes.map(({ name, exceptIn }) => {
    const use = `objmock.${name}.func = (objmock_type_of_${name} *)${name};`;
    const conditions = exceptIn.map((test) => `objmock_current_case != &${test}_case`);
    return conditions.length > 0 ? ifStatement(conditions.join("\n    && "), use) : use;
  });
  const names = ["func", ...fakes.map(({ name }) => name)];
  return lines(
    names.map((name) => `#undef ${name}`),
    "void objmock_use_fakes(void)",
    block(statements),
  );
}
