// `objmock record`: builds an object that behaves as its unit does, and writes a trace.
import path from "node:path";
import { STB } from "../../elf/constants.js";
import { addSymbol, renameSymbol } from "../../elf/edit.js";
import { type ElfObject, findSection, sectionOf, sizeOf } from "../../elf/model.js";
import { writeObject } from "../../elf/write.js";
import { Source } from "../../hardware/source/source.js";
import { readElf } from "../../suite/objects/objects.js";
import { Refusal } from "../../support/errors.js";
import { readBytes, refuseSourceAsOutput, writeAtomically } from "../../support/files/files.js";
import { packagePath } from "../../support/package-files.js";
import { asArgument, compilerCommand, quoted, runCompiler } from "../../toolchain/compiler.js";
import { compilingFlags, parseFlags, withoutRoles, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { withAbsolutePaths } from "../../toolchain/flags/paths.js";
import { keepCallsFlags } from "../../toolchain/keep-calls.js";
import { isCppSource } from "../../toolchain/language.js";
import { parsePreprocessed, readSource } from "../../toolchain/preprocess.js";
import { probeToolchain } from "../../toolchain/probe.js";
import type { Warning } from "../../warnings/codes.js";
import { type Boundary, boundaryOf } from "../boundary.js";
import { routeCalls } from "./routes.js";
import { entryNameOf, wrappersText } from "./wrappers.js";
import { gapsIn } from "./gaps.js";
import { inScratchFolder } from "../../support/files/scratch.js";

export interface RecordOptions {
  source: string;
  output?: string | undefined;
  cc?: string | undefined;
  cflags: string[];
}

/** The recorder must know where the unit's code and its static variables are, and which of its branches are new. */
const FOR_RECORDING = [
  "-fno-function-sections",
  "-fno-data-sections",
  "-fno-common",
  "-fsanitize-coverage=trace-pc",
  "-w",
];
/** In the order of runtime/record/record.c. */
const SECTIONS = [".text", ".data", ".bss", ".data.rel", ".data.rel.local"];
const OWN_SYMBOL = /^(objmock_|__sanitizer_cov_trace_pc$)/;

export async function recordUnit({
  source,
  output = `${path.parse(source).name}.o`,
  cc,
  cflags,
}: RecordOptions): Promise<Warning[]> {
  if (isCppSource(source))
    throw new Refusal(
      "it is C++, and objmock records only C",
      "write its tests by hand, as docs/cpp.md shows",
      source,
    );
  if (!source.endsWith(".c")) throw new Refusal("it is no C source", "name the unit's .c file", source);
  refuseSourceAsOutput(output, "-o");
  const compiler = compilerCommand(cc);
  const given = compilingFlags(parseFlags(cflags));
  const target = wordsOf(withRoles(given, "target"));
  const flags = [...wordsOf(given), ...(await keepCallsFlags(compiler))];
  const [unit, toolchain] = await Promise.all([
    readSource(source, { compiler, flags, folder: process.cwd() }),
    probeToolchain([...compiler, ...target]),
  ]);
  if (!toolchain.machine.includes("linux"))
    throw new Refusal(
      `its program would be for ${toolchain.machine}, and the recorder needs Linux`,
      "record it with the host's compiler",
      source,
    );

  return inScratchFolder(async (scratch) => {
    const build = async (name: string, ...words: string[]): Promise<string> => {
      const run = await runCompiler([...compiler, ...words, "-o", path.join(scratch, name)]);
      if (run.status !== 0)
        throw new Refusal(
          `it does not compile:${quoted(run)}`,
          "pass the flags that it needs after `--`",
          source,
        );
      return path.join(scratch, name);
    };
    const plain = await readElf(await build("plain.o", ...flags, "-c", asArgument(source)));
    const symbols = new Set(
      plain.symbols.flatMap(({ name, binding }) => (binding === STB.LOCAL ? [] : name)),
    );
    const boundary = boundaryOf(unit);
    const header = {
      unit: path.resolve(source),
      flags: wordsOf(withAbsolutePaths(given, ".")),
      digest: boundary.digest,
    };
    const traceName = `${path.parse(source).name}.trace`;
    const wrappers = path.join(scratch, "objmock_wrappers.c");
    writeAtomically(wrappers, wrappersText({ unit, boundary, header, traceName, symbols }));

    // Each is preprocessed alone, so that the unit keeps its __FILE__, and its macros cannot change the wrappers.
    const [preprocessed, tail] = await Promise.all([
      build("unit.i", ...flags, "-w", "-E", asArgument(source)),
      build("wrappers.i", ...target, "-std=c11", "-w", "-E", wrappers),
    ]);
    // Latin-1 keeps every byte as it is.
    const text = [preprocessed, tail].map((file) => readBytes(file).toString("latin1")).join("\n");
    const ownFiles = new Set(
      unit.tokens.flatMap(({ file, inclusion }) => (inclusion.isSystem ? [] : path.resolve(file))),
    );
    const edited = new Source(parsePreprocessed(text, source), (file) => ownFiles.has(path.resolve(file)));
    routeCalls(
      edited,
      new Set(boundary.crossings.flatMap(({ kind, name }) => (kind === "entry" ? [] : name))),
    );
    writeAtomically(preprocessed, Buffer.from(edited.edited(text), "latin1"));

    const forCode = wordsOf(withoutRoles(parseFlags(flags), "preprocessor", "diagnostics"));
    const [wrapped, runtime] = await Promise.all([
      build("unit.o", ...forCode, ...FOR_RECORDING, "-c", preprocessed),
      build(
        "runtime.o",
        ...target,
        ...wordsOf(given.filter(({ name }) => /^-(isystem|idirafter)$/.test(name))),
        "-O2",
        "-w",
        "-fPIC",
        "-fno-builtin",
        "-fno-stack-protector",
        "-c",
        packagePath("runtime/record/record.c"),
      ),
    ]);
    writeAtomically(wrapped, writeObject(withWrappersInFront(await readElf(wrapped), boundary)));
    const whole = await readElf(await build("whole.o", ...target, "-r", "-nostdlib", wrapped, runtime));
    writeAtomically(output, writeObject(withOwnSymbolsHidden(whole)));
    return gapsIn(boundary, unit, symbols).map((gap) => ({ code: "not-recorded", file: source, ...gap }));
  });
}

/** Each wrapper takes its function's name. The unit's own calls keep the function. */
function withWrappersInFront(object: ElfObject, { crossings }: Boundary): ElfObject {
  const byName = new Map(object.symbols.map((symbol) => [symbol.name, symbol]));
  for (const crossing of crossings.filter(({ kind }) => kind === "entry")) {
    const name = crossing.declaration!.linkName;
    const [original, wrapper] = [byName.get(name), byName.get(entryNameOf(crossing))];
    if (!original || !wrapper) continue;
    Object.assign(wrapper, { binding: original.binding, other: original.other });
    renameSymbol(wrapper, name);
    original.binding = STB.LOCAL;
  }
  for (const [index, name] of SECTIONS.entries()) {
    const section = findSection(object, name) ?? findSection(object, ".text")!;
    const size = section.name === name ? sizeOf(section) : 0;
    for (const [end, value] of [
      ["start", 0],
      ["end", size],
    ] as const)
      addSymbol(object, `objmock_${end}_${index}`, { section, value: BigInt(value), binding: STB.GLOBAL });
  }
  return object;
}

/** Several recorded units may be in one program. */
function withOwnSymbolsHidden(object: ElfObject): ElfObject {
  for (const symbol of object.symbols)
    if (OWN_SYMBOL.test(symbol.name) && sectionOf(symbol)) symbol.binding = STB.LOCAL;
  return object;
}
