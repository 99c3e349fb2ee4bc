// What a unit's trace will lack, as far as its source shows.
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { type Boundary, hasUnknownArguments, staysReal } from "../boundary.js";

/** `symbols` are those that the unit's object has or needs. */
export function gapsIn(
  { leftOut, crossings }: Boundary,
  { declarations }: TranslationUnit,
  symbols: Set<string>,
): { message: string; remedy: string }[] {
  const code = [...declarations.values()].flatMap(({ body }) => body);
  const calls = code.flatMap(({ text }, place) =>
    code[place + 1]?.text === "(" ? { name: text, hasArguments: code[place + 2]?.text !== ")" } : [],
  );
  const called = new Set(calls.map(({ name }) => name));
  const withArguments = new Set(calls.flatMap(({ name, hasArguments }) => (hasArguments ? name : [])));
  const undeclared = [...symbols].filter(
    (name) =>
      called.has(name) && !staysReal(name) && (declarations.get(name) ?? { isInBlock: true }).isInBlock,
  );
  const remedy = "put its prototype in a header, and pass `-- -include HEADER`";
  return [
    ...leftOut.map(({ name, reason }) => ({
      message: `the calls of ${name} are not recorded: ${reason}`,
      remedy: "write the tests that need it by hand",
    })),
    ...undeclared.map((name) => ({
      message: `the calls of ${name} are not recorded: it is not declared outside a function`,
      remedy,
    })),
    ...crossings
      .filter((crossing) => hasUnknownArguments(crossing) && withArguments.has(crossing.name))
      .map(({ name }) => ({
        message: `the arguments of ${name} are not recorded: it is declared without their types`,
        remedy,
      })),
  ];
}
