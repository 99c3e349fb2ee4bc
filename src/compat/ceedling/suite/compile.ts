// Compiles the files of a Unity suite. The test and its mocks must run without hardware if the sources do.
import path from "node:path";
import { PROOF_OF_FIRMWARE, USE_OF_FIXED_ADDRESS } from "../../../hardware/signs.js";
import { compileFurtherSource } from "../../../suite/objects/further-sources.js";
import {
  type BuiltObject,
  compileShared,
  compileSupport,
  describeObject,
  sharedObjectFor,
} from "../../../suite/objects/objects.js";
import { noteForEditor } from "../../../suite/plan/editor.js";
import { TestText } from "../../../suite/plan/test-text.js";
import type { Compile } from "../../../suite/steps/builder.js";
import { writeIfChanged } from "../../../support/files/files.js";
import { packagePath } from "../../../support/package-files.js";
import { mockIncludesIn, onceInRun, OWN_FILES, type UnityJob } from "./job.js";
import { ownCopyOf } from "./sources.js";

/** A debugger still has their lines. */
const FOR_QUICK_MOCKS = ["-w", "-g1", "-DUNITY_EXCLUDE_MATH_H"];

function flagsFor({ extraFlags, rules }: UnityJob, source: string, base: string[]): string[] {
  return [...base, ...extraFlags, ...rules.flagsOfFile(path.parse(source).name)];
}

/** Only a file that includes a mock gets their folders, so that suites can share the others' objects. */
export function compileSource(
  job: UnityJob,
  source: string,
  base: string[],
  mockFolders: string[],
): Promise<BuiltObject> {
  const flags = flagsFor(job, source, base);
  if (/^(unity|cmock)\.c$/.test(path.basename(source))) return compileShared(job.builder, source, flags);
  const hasMocks =
    mockIncludesIn(
      job,
      onceInRun(job, `code ${source}`, () => new TestText(source).code),
    ).length > 0;
  return compileFurtherSource(job.builder, job.recipe, source, [...(hasMocks ? mockFolders : []), ...flags]);
}

export function compileExceptions(job: UnityJob): Promise<BuiltObject> {
  const source = ownCopyOf(job, "CException") ?? packagePath(`${OWN_FILES}/cexception/CException.c`);
  return compileShared(job.builder, source, [...flagsFor(job, source, job.recipe.commonFlags), "-w"]);
}

export function compileMocks(job: UnityJob, source: string, sources: BuiltObject[]): Promise<BuiltObject> {
  const { builder, recipe } = job;
  const isForeign = sources.some(({ translation }) => translation?.isForeign);
  const flags = [...flagsFor(job, source, recipe.commonFlags), ...FOR_QUICK_MOCKS];
  const compile = { source, flags, object: sharedObjectFor(builder, source, [...flags, String(isForeign)]) };
  return builder.step(compile.object, compile, async () => ({
    ...(await compileSupport(builder, compile, recipe, isForeign)),
    outputs: [compile.object],
    result: await describeObject(compile),
  }));
}

export function compileTest(
  job: UnityJob,
  own: string[],
  cases: string,
  sources: BuiltObject[],
): Promise<BuiltObject> {
  const { builder, suite, recipe } = job;
  const { toolchain, firmware } = recipe;
  const includesSource = /#\s*include\s*".*\.c"/.test(job.code);
  const registers = firmware?.needsProof ? [] : ["-include", packagePath("runtime/test/objmock_registers.h")];
  const isFolder = (flag: string): boolean => flag.startsWith("-I");
  const flags = [
    ...own.filter(isFolder),
    ...flagsFor(job, suite.test, recipe.commonFlags),
    ...registers,
    ...own.filter((flag) => !isFolder(flag)),
  ];
  noteForEditor(suite, builder.compiler, flags);
  const tail = path.join(suite.folder, "cases.c");
  const plain: Compile = { source: suite.test, object: path.join(suite.folder, "test.plain.o"), flags, tail };
  const { code } = new TestText(suite.test, job.folders);
  const hasOwnHardware =
    firmware?.place === "host" &&
    (USE_OF_FIXED_ADDRESS.test(code) || (includesSource && PROOF_OF_FIRMWARE.test(code)));
  const needsHooks = hasOwnHardware || sources.some(({ translation }) => translation?.hasHooks);
  const isTranslated =
    needsHooks || !firmware?.needsProof || sources.some(({ translation }) => translation?.isForeign);

  return builder.step(plain.object, [plain, cases, firmware, needsHooks, isTranslated], async () => {
    writeIfChanged(tail, `${cases}\n`);
    const outputs = [plain.object];
    if (!firmware || !isTranslated)
      return { ...(await builder.compile(plain, toolchain)), outputs, result: await describeObject(plain) };

    const compiler = new (await import("../../../suite/objects/firmware.js")).FirmwareCompiler(
      builder,
      toolchain,
      firmware,
    );
    const { readSource } = await import("../../../toolchain/preprocess.js");
    const read = await readSource(suite.test, { compiler: builder.compiler, flags, folder: process.cwd() });
    const unit = await compiler.withIntrinsics(read, plain);
    const compile = { ...plain, flags: unit.compilation.flags };
    const { dependencies, translation } = await compiler.compile(compile, unit, {
      needsHooks,
      providingCopies: ["memset", "memcpy"],
    });
    return { ...dependencies, outputs, result: await describeObject(compile, translation) };
  });
}
