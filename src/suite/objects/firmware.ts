// Compiles a file so that it runs without its hardware. That goes by way of its preprocessed text, which
// src/hardware changes.
import path from "node:path";
import { writeObject } from "../../elf/write.js";
import { intrinsicsHeader, lackingIntrinsics } from "../../hardware/assembly/intrinsics.js";
import { hookFlags } from "../../hardware/compilers.js";
import { copiesLookLikeCalls, nameHooks } from "../../hardware/hook-symbols.js";
import { Source } from "../../hardware/source/source.js";
import { type Setting, translate, type Translation } from "../../hardware/translate.js";
import type { ParsedUnit } from "../../header/parse.js";
import { remembered } from "../../support/collections.js";
import { readBytes, writeAtomically, writeIfChanged } from "../../support/files/files.js";
import { packagePath } from "../../support/package-files.js";
import { asArgument, runCompiler } from "../../toolchain/compiler.js";
import { parseFlags, withoutRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { isCppSource } from "../../toolchain/language.js";
import { parsePreprocessed, readSource, type TranslationUnit } from "../../toolchain/preprocess.js";
import { isInside, type Toolchain } from "../../toolchain/probe.js";
import type { Firmware } from "../model/recipe.js";
import type { Builder, Compile } from "../steps/builder.js";
import type { Dependencies } from "../steps/stamps.js";
import { readElf } from "./objects.js";

/** What is particular to one file. */
export interface FileSetting extends Partial<
  Pick<Setting, "needsHooks" | "keepsHandlers" | "refusesHooks" | "uninlined" | "isUnderTest" | "hasMock">
> {
  /** All its code is under test. */
  isUnit?: boolean;
  /** As in `HookNaming`. */
  providingCopies?: string[];
}

export interface Compiled {
  dependencies: Dependencies;
  /** Absent if the file was compiled as it is. */
  translation?: Translation;
}

const INTRINSICS = ".intrinsics.h";
/** gcc notes each pass that a flag turns on. */
const NOTE_ON_PASS = /^.*\btree-tsan0\b.*\n?/gm;

export class FirmwareCompiler {
  private readonly sources = new Map<ParsedUnit, Source>();

  constructor(
    private readonly builder: Builder,
    private readonly toolchain: Toolchain,
    private readonly firmware: Firmware,
  ) {}

  /** If the file calls intrinsics that nothing defines, it is read again, with flags that add a header for those. */
  async withIntrinsics(unit: TranslationUnit, { source, object, flags }: Compile): Promise<TranslationUnit> {
    const lacking = this.firmware.place === "host" ? lackingIntrinsics(this.sourceOf(unit)) : [];
    if (lacking.length === 0) return unit;
    const header = path.resolve(object + INTRINSICS);
    writeIfChanged(header, intrinsicsHeader(lacking));
    return readSource(source, { ...unit.compilation, flags: [...flags, "-include", header] });
  }

  /** `unit` is what `withIntrinsics` gave. A file that needs nothing is compiled as it is. */
  async compile(compile: Compile, unit: TranslationUnit, file: FileSetting): Promise<Compiled> {
    const source = this.sourceOf(unit);
    const { hasHooks } = await translate(source, this.settingFor(compile, file));
    if (hasHooks || source.editCount > 0) return this.compileTranslated(compile, file);
    return { dependencies: await this.builder.compile(compile, this.toolchain) };
  }

  async compileTranslated(compile: Compile, file: FileSetting): Promise<Required<Compiled>> {
    const { builder, toolchain } = this;
    const preprocessed = `${compile.object}${isCppSource(compile.source) ? ".ii" : ".i"}`;
    const isQuiet = compile.flags.includes("-w");
    // Preprocessed text draws warnings that macros are spared, so the compiler's word on the original is the one to show.
    const [dependencies, original] = await Promise.all([
      builder.compile({ ...compile, object: preprocessed }, toolchain, "-E"),
      isQuiet
        ? undefined
        : runCompiler([...builder.compiler, ...compile.flags, "-fsyntax-only", ...builder.inputsOf(compile)]),
    ]);
    // Latin-1 keeps every byte as it is.
    const text = readBytes(preprocessed).toString("latin1");
    const source = this.sourceOf(parsePreprocessed(text, compile.source));
    const translation = await translate(source, this.settingFor(compile, file));
    const isOriginalSound = original && (original.status === 0 || !translation.isForeign);
    if (isOriginalSound) builder.check(original, compile.source, "compile");
    writeAtomically(preprocessed, Buffer.from(source.edited(text), "latin1"));

    const flags = [
      ...wordsOf(withoutRoles(parseFlags(compile.flags), "preprocessor", "diagnostics")),
      ...(translation.hasHooks ? hookFlags(toolchain, compile.flags) : []),
      ...compile.flags.filter((flag) => /^-W(no-)?error=(implicit|int-conv|incompat|return-)/.test(flag)),
      ...(isOriginalSound || isQuiet ? ["-w"] : []),
    ];
    const run = await runCompiler([
      ...builder.compiler,
      ...flags,
      "-c",
      asArgument(preprocessed),
      "-o",
      asArgument(compile.object),
    ]);
    builder.check({ ...run, stderr: run.stderr.replace(NOTE_ON_PASS, "") }, compile.source, "compile");
    if (translation.hasHooks) await this.nameHooksIn(compile.object, file);
    return { dependencies, translation };
  }

  private async nameHooksIn(
    file: string,
    { isUnit = false, providingCopies = [] }: FileSetting,
  ): Promise<void> {
    const object = await readElf(file);
    nameHooks(object, { hasHiddenCopies: copiesLookLikeCalls(this.toolchain), isUnit, providingCopies });
    writeAtomically(file, writeObject(object));
  }

  private settingFor({ flags }: Compile, file: FileSetting): Setting {
    const { place, usesRegisters, countsAssembly } = this.firmware;
    return {
      place,
      compiler: this.builder.compiler,
      flags,
      toolchain: this.toolchain,
      countsAssembly: countsAssembly && !file.refusesHooks,
      uninlined: [],
      isUnderTest: () => file.isUnit ?? false,
      hasMock: () => false,
      ...file,
      needsHooks: usesRegisters || (file.needsHooks ?? false),
    };
  }

  /** It is false for the files of the C library, and for our own. */
  readonly isProjectFile = (file: string): boolean => {
    const others = [...this.toolchain.includeFolders, packagePath("runtime"), this.builder.folder];
    return file.endsWith(INTRINSICS) || !(file.startsWith("<") || isInside(file, others));
  };

  private sourceOf(unit: ParsedUnit): Source {
    return remembered(this.sources, unit, () => new Source(unit, this.isProjectFile));
  }
}
