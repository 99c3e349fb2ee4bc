// C++ definitions for what a program lacks. Zero bytes would not do for these: the compiler must build an object's
// members, and write a class's virtual table and type information.
import { demangle, isMangled, shortened } from "../../cpp/demangle.js";
import { parseSignature, qualifiedName } from "../../cpp/signature.js";
import { ask, type Context } from "../../mock/cpp/ask.js";
import type { CppMock } from "../../mock/cpp/emit.js";
import type { CppFunction } from "../../mock/cpp/functions.js";
import type { ClassFacts } from "../../mock/cpp/object-facts.js";
import { stringLiteral } from "../../mock/emit/c-text.js";
import type { StandIn } from "./job.js";

const TABLE_OR_TYPE = /^_ZT[VIT]/;

/** The classes whose virtual tables or type information are among the symbols. */
export function classesBehind(symbols: string[], classes: ClassFacts[]): ClassFacts[] {
  const names = demangle(symbols.filter((symbol) => TABLE_OR_TYPE.test(symbol))).map((text) =>
    shortened(text.replace(/^.*? for /, "")),
  );
  return [...new Set(names)].flatMap((name) => classes.find((found) => found.name === name) ?? []);
}

/** It builds or destroys the members and bases, and does nothing else. */
export function standInForStructor(found: CppFunction): StandIn {
  const { scope, parameters, isVariadic, shown } = found;
  const head = `${specialising(scope)}${qualifiedName(found)}(${[...parameters, ...(isVariadic ? ["..."] : [])].join(", ")})`;
  const isCopy = parameters.length === 1 && parameters[0]!.replace(/( const)?&+$/, "") === scope.join("::");
  const bodies = [...(isCopy ? ["= default;"] : []), "{}"];
  return { shown, choices: bodies.flatMap((body) => [`${head} ${body}`, `${head} noexcept ${body}`]) };
}

/** The compiler writes a virtual table beside the first virtual function that is not inline, whichever that is. */
export function standInsForClass(
  { name, virtuals, hasVirtualDestructor }: ClassFacts,
  mocks: CppMock[],
): StandIn[] {
  const destructor = `${name}::~${name.replace(/<.*/, "").split("::").at(-1)}()`;
  const functions = mocks
    .filter(({ symbol }) => virtuals.includes(symbol))
    .map((mock) => {
      const parameters = [...mock.parameters, ...(mock.isVariadic ? ["..."] : [])].join(", ");
      const head = `${specialising(mock.scope)}auto ${qualifiedName(mock)}(${parameters})${mock.qualifiers}`;
      const rest = `-> objmock_result_${mock.number} { objmock_cpp_no_real(${stringLiteral(mock.shown)}); }`;
      return { shown: mock.shown, choices: [`${head} ${rest}`, `${head} noexcept ${rest}`] };
    });
  return [
    ...(hasVirtualDestructor ? [{ shown: destructor, choices: [`${destructor} {}`] }] : []),
    ...functions,
  ];
}

/** Those of the symbols that are variables. One whose size is unknown has no stand-in. */
export async function variablesAmong(
  symbols: string[],
  context: Context,
): Promise<Map<string, StandIn | undefined>> {
  const plain = symbols.filter((symbol) => !/^_Z[TG]/.test(symbol));
  const names = demangle(plain).map(shortened);
  const candidates = plain.flatMap((symbol, index) =>
    isMangled(symbol) && parseSignature(names[index]!) ? [] : { symbol, name: names[index]! },
  );
  const answers = await ask(
    candidates.flatMap(({ name }) => [
      { type: `decltype(${name})` },
      { type: `decltype(objmock_cpp::parts_of(&${name}))` },
      { type: `char[sizeof(${name})]` },
    ]),
    context,
  );
  return new Map(
    candidates.flatMap(({ symbol, name }, index): [string, StandIn | undefined][] => {
      const [type, asFunction, size] = answers.slice(3 * index, 3 * index + 3);
      return type === undefined || asFunction
        ? []
        : [[symbol, size ? standInForVariable(symbol, name) : undefined]];
    }),
  );
}

function standInForVariable(symbol: string, name: string): StandIn {
  const scope = name.split("::").slice(0, -1);
  const plain = `objmock_cpp::type<decltype(${name})> ${name}`;
  const definitions = [
    `${plain}{};`,
    `${plain};`,
    `constexpr ${plain};`,
    `thread_local ${plain}{};`,
    `__thread ${plain};`,
  ];
  const bytes = `alignas(__BIGGEST_ALIGNMENT__) char objmock_bytes_of_${symbol}[sizeof(${name})] __asm__(${stringLiteral(symbol)});`;
  return { shown: name, choices: [...definitions.map((text) => specialising(scope) + text), bytes] };
}

function specialising(scope: string[]): string {
  return "template <> ".repeat(scope.filter((part) => part.includes("<")).length);
}
