// A test has its unit's headers, and uses the unit's registers as plain memory. So it is translated when they are.
import { USE_OF_FIXED_ADDRESS } from "../../hardware/signs.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { type Compiled, type FileSetting, FirmwareCompiler } from "../objects/firmware.js";
import { type BuiltObject, describeObject } from "../objects/objects.js";
import type { Compile } from "../steps/builder.js";
import type { Dependencies } from "../steps/stamps.js";
import { type TestJob, translationsIn } from "./compile.js";

const SIGN_OF_HARDWARE = /volatile|asm|\b__[A-Z]/;

export async function compileWithHardware(
  job: TestJob,
  given: Compile,
  read: TranslationUnit,
): Promise<{ object: BuiltObject; dependencies: Dependencies }> {
  const { builder, recipe } = job;
  let compile = given;
  let compiled: Compiled;
  if (recipe.firmware && mayNeedHardware(job)) {
    const compiler = new FirmwareCompiler(builder, recipe.toolchain, recipe.firmware);
    const test = await compiler.withIntrinsics(read, given);
    compile = { ...given, flags: test.compilation.flags };
    compiled = await compiler.compile(compile, test, settingOf(job));
  } else {
    compiled = { dependencies: await builder.compile(compile, recipe.toolchain) };
  }
  return { object: await describeObject(compile, compiled.translation), dependencies: compiled.dependencies };
}

export function mayNeedHardware(job: TestJob): boolean {
  return translationsIn(job).length > 0 || SIGN_OF_HARDWARE.test(job.text.code) || fillsMemory(job);
}

function fillsMemory({ recipe, text }: TestJob): boolean {
  return recipe.firmware?.place === "host" && USE_OF_FIXED_ADDRESS.test(text.code);
}

function settingOf(job: TestJob): FileSetting {
  const { unit, hasUnit } = job;
  const needsHooks = translationsIn(job).some(({ hasHooks }) => hasHooks) || fillsMemory(job);
  if (!hasUnit)
    return {
      needsHooks,
      providingCopies: ["memset", "memcpy"].filter((name) => !unit.plain.defined.includes(name)),
    };
  // It includes its unit.
  return {
    needsHooks,
    uninlined: unit.uninlined,
    isUnderTest: ({ linkName }) => unit.functions.includes(linkName),
    hasMock: ({ linkName }) => unit.symbols.includes(linkName),
  };
}
