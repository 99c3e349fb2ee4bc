// Compiles the user's further sources. Most are plain C, and are not read a second time to find that out.
import fs from "node:fs";
import { PROOF_OF_FIRMWARE } from "../../hardware/signs.js";
import { Refusal } from "../../support/errors.js";
import { isInside } from "../../toolchain/probe.js";
import type { BuildRecipe } from "../model/recipe.js";
import type { Builder, Compile } from "../steps/builder.js";
import type { Compiled } from "./firmware.js";
import { type BuiltObject, compileShared, describeObject, sharedObjectFor } from "./objects.js";
import { isCppSource } from "../../toolchain/language.js";

const SIGN_OF_FIRMWARE = /volatile|asm|\bfor\s*\(\s*;\s*;|\bwhile\s*\(\s*(1|true)|\b__[A-Z]+\d*\s*\(/;

export function compileFurtherSource(
  builder: Builder,
  recipe: BuildRecipe,
  source: string,
  flags: string[],
): Promise<BuiltObject> {
  const { firmware, toolchain } = recipe;
  if (!firmware || !(source.endsWith(".c") || isCppSource(source)))
    return compileShared(builder, source, flags);
  const plain: Compile = {
    source,
    flags,
    object: sharedObjectFor(builder, source, [...flags, JSON.stringify(firmware)]),
  };
  const showsFirmware = (files: string[]): boolean =>
    files.some(
      (file) =>
        /\.[ch](pp|xx|c|h)?$/.test(file) &&
        !isInside(file, toolchain.includeFolders) &&
        (firmware.needsProof ? PROOF_OF_FIRMWARE : SIGN_OF_FIRMWARE).test(fs.readFileSync(file, "latin1")),
    );

  return builder.step(plain.object, [plain, firmware], async () => {
    let compile = plain;
    // If it does not compile, that may be for its assembly. Otherwise the second try gives the error.
    const dependencies = showsFirmware([source])
      ? undefined
      : await builder.compile(plain, toolchain).catch(unlessRefusal);
    let compiled: Compiled | undefined =
      dependencies && !showsFirmware(dependencies.inputs) ? { dependencies } : undefined;
    if (!compiled) {
      const compiler = new (await import("./firmware.js")).FirmwareCompiler(builder, toolchain, firmware);
      const { readSource } = await import("../../toolchain/preprocess.js");
      const compilation = { compiler: builder.compiler, flags, folder: process.cwd() };
      const read = await readSource(source, compilation).catch(async (error: unknown) => {
        // The compiler's own words are better than ours.
        await builder.compile(plain, toolchain);
        throw error;
      });
      const unit = await compiler.withIntrinsics(read, plain);
      compile = { ...plain, flags: unit.compilation.flags };
      compiled = await compiler.compile(compile, unit, { isUnit: true });
    }
    const result = await describeObject(compile, compiled.translation);
    return { ...compiled.dependencies, outputs: [compile.object], result };
  });
}

function unlessRefusal(error: unknown): undefined {
  if (error instanceof Refusal) return undefined;
  throw error;
}
