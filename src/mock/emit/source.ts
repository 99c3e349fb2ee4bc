// mocks.c: the runtime, then one mock for each function.
import { ARCHITECTURES } from "../../../arch/index.js";
import { packageText } from "../../support/package-files.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { macrosThatChange } from "../prelude/macros.js";
import type { Prelude } from "../prelude/prelude.js";
import type { Mock } from "../select/model.js";
import { block, lines, paragraphs, withoutMacros, withoutWarnings } from "./c-text.js";
import { GENERATED_NOTICE, ownName, WARNINGS_ABOUT_TYPES } from "./header.js";
import { MockWriter, type SourceOptions } from "./mock.js";
import { groupBy } from "../../support/collections.js";

/** What the source defines for the whole program. */
const PUBLIC_NAMES = [
  "",
  "_controls",
  "_reset",
  "_passthrough",
  "_verify",
  "_total_calls",
  "_called",
  "_stopped_by",
  "_stopped_by_here",
  "_enter_catch",
  "_leave_catch",
].map((suffix) => `objmock${suffix}`);

/** Each uses those before it. */
const RUNTIME_FILES = ["basics.h", "threads.h", "lock.c", "core.c", "calls.c"];

/** Our locals may have the names of the user's globals. */
const WARNINGS_ABOUT_MOCKS = [
  "shadow",
  "missing-prototypes",
  "cast-function-type",
  "missing-field-initializers",
  "varargs",
  "attribute-alias",
  "used-but-marked-unused",
  "reserved-identifier",
  "missing-noreturn",
  "suggest-attribute=noreturn",
  "suggest-attribute=format",
  "format-nonliteral",
  "declaration-after-statement",
  "long-long",
  "nested-externs",
  "address-of-packed-member",
];

export function emitSource(
  mocks: Mock[],
  prelude: Prelude,
  units: TranslationUnit[],
  options: SourceOptions,
): string {
  const { layer, files } = options;
  const writers = mocks.map((mock) => new MockWriter(mock, prelude, options));
  const alike = groupBy(writers, ({ shape }) => shape);
  const firstOfSeveral = ({ shape }: MockWriter): MockWriter | undefined =>
    shape !== undefined && alike.get(shape)!.length > 1 ? alike.get(shape)![0] : undefined;
  const body = paragraphs(
    RUNTIME_FILES.map((file) => packageText(`runtime/mock/${file}`)),
    writers.some(({ isOpenEnded }) => isOpenEnded) && forwardingSupport(),
    keepMathLibrary(mocks, options),
    writers.map((writer) => writer.write(firstOfSeveral(writer))),
    layer.source,
    lines("static void objmock_prepare(void)", block(layer.atReset ?? [])),
    lines("void objmock_verify(void)", block(layer.atVerify ?? [])),
    layer.needsStartUp &&
      lines(
        "static __attribute__((__constructor__(101))) void objmock_at_start(void)",
        block("objmock_start();"),
      ),
    lines(
      "static void objmock_forget_calls(void)",
      block(listOf("mock", mocks), "objmock_forget_calls_of(all);"),
    ),
    lines("void objmock_passthrough(void)", block(listOf("real", mocks), "objmock_pass_through_to(all);")),
  );
  const quiet = withoutWarnings(
    [...WARNINGS_ABOUT_TYPES, ...WARNINGS_ABOUT_MOCKS],
    withoutMacros(macrosThatChange(body, units), body),
  );
  const top = lines(
    GENERATED_NOTICE,
    files.definesGnuSource && lines("#ifndef _GNU_SOURCE", "#define _GNU_SOURCE", "#endif"),
    `#include "${files.name}.h"`,
    prelude.style.isTraced && ['#include "objmock_check.h"', "#define OBJMOCK_IS_TRACED"],
    prelude.style.isWatched && "void objmock_before_mock(int);",
    // Here the name stands for the variable that all threads share.
    "#undef objmock_stopped_by",
    files.isOneOfSeveral ? PUBLIC_NAMES.map((name) => `#define ${name} ${ownName(name, files.name)}`) : [],
  );
  return `${paragraphs(top, quiet)}\n`;
}

function listOf(role: "mock" | "real", mocks: Mock[]): string {
  const items = mocks.map(({ declaration }) => `&objmock_${role}_of_${declaration.name},`);
  return `static const struct objmock_${role} *const all[] = ${block(items, "0")};`;
}

function forwardingSupport(): string {
  return paragraphs(
    packageText("runtime/mock/forward.h"),
    ARCHITECTURES.map(({ name }) => packageText(`arch/${name}/forward.h`)),
    lines(
      "#ifndef OBJMOCK_FORWARDING_ENTRY",
      '#error "objmock cannot mock variadic functions on this CPU: leave them out with --exclude"',
      "#endif",
    ),
  );
}

/** A name that is undefined but never used is no error without -lm, and with it keeps --as-needed from dropping libm. */
function keepMathLibrary(
  mocks: Mock[],
  { libraries: { sharedMath, provided }, replace }: SourceOptions,
): string | undefined {
  const names = new Set(mocks.map(({ declaration }) => declaration.linkName));
  const isNeeded = !replace && [...names].some((name) => sharedMath.has(name) && !provided.has(name));
  const unused = ["fegetround", "lgamma", "erfc"].find((name) => sharedMath.has(name) && !names.has(name));
  return isNeeded && unused
    ? lines(
        "/* Keeps libm in the link, if it is there, for the mocks that pass through to it. */",
        `__asm__(".globl ${unused}");`,
      )
    : undefined;
}
