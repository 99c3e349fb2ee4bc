// The header and the source with C++ mocks. The two hold the whole runtime, so there is no library to link.
import fs from "node:fs";
import path from "node:path";
import { mockNameOf, realNameOf } from "../../../analysis/program/names.js";
import { Refusal } from "../../../support/errors.js";
import { writeIfChanged } from "../../../support/files/files.js";
import { packageText } from "../../../support/package-files.js";
import { quoted } from "../../../toolchain/compiler.js";
import { lines, paragraphs, stringLiteral } from "../../emit/c-text.js";
import { GENERATED_NOTICE } from "../../emit/header.js";
import { refuseForeignFile } from "../../emit/write.js";
import { checkSyntax, type Context } from "../ask.js";
import {
  addControls,
  addEntries,
  addReset,
  addTypes,
  type CppMock,
  type Linking,
  withoutClashes,
} from "../emit.js";
import { Listing } from "../listing.js";

/** What an API adds to the plain mocks. */
export interface CppLayer {
  /** C for the start of the header, and for the end of the runtime in the source. */
  headerInC?: string[];
  sourceInC?: string[];
  addToHeader?(listing: Listing<CppMock>, mocks: CppMock[]): void;
  addToSource?(listing: Listing<CppMock>, mocks: CppMock[]): void;
  atReset?(mocks: CppMock[]): string[];
}

export interface CppFiles {
  name: string;
  outDir: string;
  /** The lines that give the types. */
  includes: string[];
  outside: Context;
  replace: boolean;
  /** Other such files may be in the program. They share one runtime, and only a layer reaches their mocks. */
  isOneOfSeveral?: boolean;
  layer?: CppLayer;
}

const TEMPLATES = ["traits.h", "func.h", "kept.h", "result.h", "mock.h"];
const CORE = [
  "mock/basics.h",
  "mock/threads.h",
  "mock/lock.c",
  "mock/core.c",
  "cpp/bridge.c",
  "mock/pass-on.c",
];
const runtime = (file: string): string => packageText(`runtime/${file}`);

/** Gives the files, and the mocks that the compiler refused. */
export async function writeCppMocks(
  wanted: CppMock[],
  files: CppFiles,
): Promise<{ written: string[]; refused: CppMock[] }> {
  const [header, source] = [".h", ".cpp"].map((type) => path.join(files.outDir, files.name + type)) as [
    string,
    string,
  ];
  if (files.name === "mocks") [header, source].forEach(refuseForeignFile);
  const given = withoutClashes(wanted);
  let mocks = given;
  for (;;) {
    const listings = [headerOf(mocks, files), sourceOf(mocks, files)] as const;
    const trial = listings
      .map(({ name, text }) => `#line 1 ${stringLiteral(name)}\n${forTrial(text, files)}`)
      .join("");
    const run = await checkSyntax(trial, files.outside);
    const blamed = listings.flatMap((listing) => [...listing.blamedIn(run.stderr).keys()]);
    if (run.status === 0) {
      writeIfChanged(header, listings[0].text);
      writeIfChanged(source, listings[1].text);
      return { written: [header, source], refused: given.filter((mock) => !mocks.includes(mock)) };
    }
    if (blamed.length === 0)
      throw new Refusal(
        `its mocks would not compile:${quoted(run)}`,
        "pass the flags that the headers need after `--`",
        source,
      );
    mocks = mocks.filter((mock) => !(blamed.includes(mock) && mock.cannotCopy));
    for (const mock of blamed) mock.cannotCopy = true;
  }
}

/** The trial has both files as one, and runs in another folder. */
function forTrial(text: string, { outDir, name }: CppFiles): string {
  return text.replace(/^#include "(.*)"$/gm, (_, file: string) =>
    file === `${name}.h` ? "" : `#include "${path.resolve(fs.realpathSync(outDir), file)}"`,
  );
}

function headerOf(mocks: CppMock[], files: CppFiles): Listing<CppMock> {
  const guard = `OBJMOCK_${files.name.toUpperCase().replace(/\W/g, "_")}_H`;
  const listing = new Listing<CppMock>(`${files.name}.h`).add(
    paragraphs(
      lines(GENERATED_NOTICE, `#ifndef ${guard}`, `#define ${guard}`, "#pragma GCC system_header"),
      runtime("mock/platform.h"),
      files.isOneOfSeveral ? runtime("cpp/traits.h") : templates(),
      inC(files.layer?.headerInC ?? []),
      lines(files.includes),
    ),
  );
  addTypes(listing, mocks);
  if (!files.isOneOfSeveral) addControlStruct(listing, mocks, "extern objmock_controls &objmock;");
  files.layer?.addToHeader?.(listing, mocks);
  return listing.add("\n#endif");
}

function sourceOf(mocks: CppMock[], files: CppFiles): Listing<CppMock> {
  const { isOneOfSeveral, layer } = files;
  const core = [
    lines(
      "/* The controls are in C++, and so the core gets an empty set. */",
      "#define objmock objmock_no_controls",
      "#define objmock_controls objmock_nothing",
      "static struct objmock_nothing { int nothing; } objmock;",
    ),
    ...CORE.map((file) => runtime(file).replace("struct objmock_controls objmock;\n", "")),
    "static void objmock_prepare(void) {}\nvoid objmock_verify(void) {}",
    ...(layer?.sourceInC ?? []),
    "#undef objmock\n#undef objmock_controls",
  ];
  const listing = new Listing<CppMock>(`${files.name}.cpp`).add(
    paragraphs(
      lines(GENERATED_NOTICE, QUIET, `#include "${files.name}.h"`),
      isOneOfSeveral && paragraphs(sharing(), templates(), "namespace {"),
    ),
  );
  if (isOneOfSeveral) addControlStruct(listing, mocks, "}");
  listing.add(
    paragraphs(
      inC(core),
      runtime("cpp/variadic.h"),
      "static objmock_cpp::never_built<objmock_controls> objmock_storage;",
      `${isOneOfSeveral ? "static " : ""}objmock_controls &objmock = objmock_storage.controls;`,
    ),
  );
  addEntries(listing, mocks, linkingFor(files.replace));
  layer?.addToSource?.(listing, mocks);
  addReset(listing, mocks, layer?.atReset?.(mocks));
  return listing.add(
    "\nstatic __attribute__((__constructor__)) void objmock_start_mocks() { objmock_reset(); }",
  );
}

const QUIET = [
  "pragmas",
  "unknown-warning-option",
  "pedantic",
  "old-style-cast",
  "zero-as-null-pointer-constant",
  "useless-cast",
  "shadow",
  "cast-function-type",
  "missing-field-initializers",
  "missing-declarations",
  "missing-prototypes",
  "return-type-c-linkage",
  "unused-function",
  "unused-variable",
  "unused-parameter",
  "varargs",
  "ignored-qualifiers",
  "deprecated-declarations",
  "subobject-linkage",
  "c++20-extensions",
  "volatile",
  "deprecated-volatile",
  "attribute-alias",
].map((warning) => `#pragma GCC diagnostic ignored "-W${warning}"`);

function templates(): string {
  return paragraphs(
    inC([runtime("mock/api.h"), runtime("cpp/bridge.h")]),
    TEMPLATES.map((file) => runtime(`cpp/${file}`)),
  );
}

/** Each file has the runtime, and the link keeps one. It has other names than that of mocks in C. */
function sharing(): string {
  const declared = [runtime("mock/api.h"), runtime("cpp/bridge.h")].join("\n");
  const names = [...declared.matchAll(/^(?:\w[\w ]*[ *])(objmock_\w+)(?=\(.*;$|;$)/gm)].map(
    ([, name]) => name!,
  );
  const shared = [...names.filter((name) => name !== "objmock_cpp_code"), "objmock_stopped_by_here"];
  return lines(shared.map((name) => `#define ${name} ${name}_in_cpp\n#pragma weak ${name}_in_cpp`));
}

function addControlStruct(listing: Listing<CppMock>, mocks: CppMock[], after: string): void {
  listing.add("\nstruct objmock_controls {");
  addControls(listing, mocks);
  listing.add(`};\n${after}`);
}

function inC(parts: string[]): string | undefined {
  return parts.length > 0 ? paragraphs('extern "C" {', parts, "}") : undefined;
}

function linkingFor(replace: boolean): Linking {
  const ifLinked = (name: string, symbol: string): string =>
    `static objmock_cpp_code ${name} OBJMOCK_IF_LINKED(${stringLiteral(symbol)});`;
  if (replace)
    return {
      entry: (symbol) => symbol,
      declarations: () => undefined,
      pointers: () => ["nullptr", "nullptr"],
    };
  return {
    entry: mockNameOf,
    declarations: (symbol) =>
      lines(
        ifLinked(`objmock_original_${symbol}`, realNameOf(symbol)),
        ifLinked(`objmock_linked_${symbol}`, symbol),
      ),
    pointers: (symbol) => [`objmock_original_${symbol}`, `objmock_linked_${symbol}`],
  };
}
