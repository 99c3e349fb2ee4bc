// The names in a unit that its test, the runner or the C library may get in the way of.
import type { SourceDeclaration } from "../../header/parse.js";
import type { Token } from "../../header/tokens.js";
import { type CType, functionTypeOf, underlying } from "../../header/types.js";
import { findLibraries } from "../../mock/emit/libraries.js";
import { macrosAtEnd } from "../../mock/prelude/macros.js";
import { fileOf } from "../../mock/select/inputs.js";
import type { Mock } from "../../mock/select/model.js";
import { unique } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { BuiltObject } from "../objects/objects.js";

export interface UnitNames {
  /** The C name of each mock, with its link name. */
  mocks: [name: string, linkName: string][];
  /** The C names of the functions whose address it uses. */
  pointedAt: string[];
  /** The link names of the functions that it defines. */
  functions: string[];
  /** The real paths of the files in which it defines something. */
  files: string[];
  /** Its global symbols that are also the C library's. */
  libcSymbols: string[];
  /** Its C names that a header of the C library may give another meaning, with no error to show it. */
  libcLookalikes: string[];
  /** Those of objmock.h's short names that it has a use of its own for, and its macros that are named like a mock's members. */
  ownMeanings: string[];
  memberMacros: string[];
  /** Variables that a header defines as static, so that the test gets another copy than the unit. */
  headerStatics: string[];
  emptiesAssert: boolean;
}

export const SHORT_NAMES = ["skip", "assert_near", "assert_near_rel"];
const MEMBER_OF_MOCK = /^(call_count|args|arg\d+|retval|func|set_errno|order)$/;
/** For a C library whose archive we cannot find. */
const COMMON_IN_LIBC =
  /^(time|clock|r?index|signal|raise|read|write|open|close|link|remove|sleep|select|send|errno)$/;
const LIBC_CONSTANT = /^(E[A-Z\d]+|BUFSIZ|SIG[A-Z\d]+|(SEEK|O|EXIT|CLOCKS?|M)_\w+|\w+_(MAX|MIN))$/;
/** A unit that declares one of these means the C library's. Under any other name, that has only a function. */
const LIBC_VARIABLE =
  /^(_.*|environ|opt(arg|ind|opt|err|reset)|std(in|out|err)|timezone|daylight|tzname|signgam|sys_\w+|program_invocation\w+|in6addr_\w+|error_\w+|argp_\w+|obstack_\w+|getdate_err|re_\w+)$/;

export async function namesOf(
  unit: TranslationUnit,
  plain: BuiltObject,
  mocks: Mock[],
  isTests: (declaration: SourceDeclaration) => boolean,
): Promise<UnitNames> {
  const declarations = [...unit.declarations.values()].filter((found) => !isTests(found));
  const written = declarations.filter(({ definition }) => definition && !definition.inclusion.isSystem);
  const macros = macrosAtEnd(unit);
  const isVariable = (found: SourceDeclaration): boolean => !functionTypeOf(found);

  const variables = declarations.filter((found) => isVariable(found) && !found.token.inclusion.isSystem);
  const symbols = unique([
    ...plain.functions,
    ...variables
      .filter(({ name, isStatic }) => !isStatic && !LIBC_VARIABLE.test(name))
      .map(({ linkName }) => linkName),
  ]);
  const { provided, sharedMath } = await findLibraries(unit.compilation, [
    ...symbols,
    ...written.map(({ name }) => name),
  ]);
  const isLibcs = (name: string): boolean =>
    provided.has(name) || sharedMath.has(name) || COMMON_IN_LIBC.test(name);

  const used = new Set(
    written.filter(({ isInline }) => !isInline).flatMap(({ body }) => body.map(({ text }) => text)),
  );
  const isInHeader = ({ definition }: SourceDeclaration): boolean =>
    definition!.inclusion.path.endsWith(".h");
  const assert = /^#\s*define\s+assert\(\s*(\w*)[^)]*\)(.*)/.exec(macros.get("assert") ?? "");
  return {
    mocks: mocks
      .filter(({ staysReal }) => !staysReal)
      .flatMap((mock) =>
        [mock, ...mock.aliases].map(({ declaration }): [string, string] => [
          declaration.name,
          mock.declaration.linkName,
        ]),
      ),
    pointedAt: unique(
      written.flatMap(({ body }) => addressesIn(body).map((index) => body[index]!.text)),
    ).filter((name) => mocks.some(({ declaration }) => declaration.name === name)),
    functions: declarations
      .filter((found) => found.isDefined && !isVariable(found))
      .map(({ linkName }) => linkName),
    files: unique(written.map(({ definition }) => definition!.inclusion.path)).map((file) =>
      fileOf(unit, file),
    ),
    libcSymbols: symbols.filter(isLibcs),
    libcLookalikes: [
      ...written.filter(({ name, files }) => isLibcs(name) && files.size === 1).map(({ name }) => name),
      ...[...macros.keys()].filter((name) => LIBC_CONSTANT.test(name)),
    ],
    ownMeanings: SHORT_NAMES.filter(
      (name) =>
        macros.has(name) ||
        declarations.some((found) => found.name === name && (name !== "skip" || !isVariable(found))),
    ),
    memberMacros: [...macros]
      .filter(([name, text]) => MEMBER_OF_MOCK.test(name) && !text.includes(`${name}(`))
      .map(([name]) => name),
    headerStatics: written
      .filter(
        (found) =>
          found.isStatic &&
          isVariable(found) &&
          isInHeader(found) &&
          !isConstant(found.type) &&
          used.has(found.name),
      )
      .map(({ name }) => name),
    emptiesAssert:
      assert !== null && !new RegExp(`(?<!sizeof\\W*)\\b${assert[1] || "__VA_ARGS__"}\\b`).test(assert[2]!),
  };
}

/** The positions of the words that are neither called nor a member's name. Of a function, such a word is its address. */
export function addressesIn(body: Token[]): number[] {
  const textAt = (index: number): string | undefined => body[index]?.text;
  const isMember = (index: number): boolean =>
    textAt(index - 1) === "." || (textAt(index - 1) === ">" && textAt(index - 2) === "-");
  return body.flatMap(({ isWord }, index) =>
    isWord && textAt(index + 1) !== "(" && !isMember(index) ? index : [],
  );
}

function isConstant(type: CType): boolean {
  const found = underlying(type);
  return found.kind === "array" ? isConstant(found.element) : found.qualifiers.includes("const");
}
