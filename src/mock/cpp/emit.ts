// The text of C++ mocks. Nearly all their work is done by the templates in runtime/cpp.
import { plainName } from "../../cpp/patterns.js";
import { groupBy } from "../../support/collections.js";
import { block, comment, ifStatement, lines, stringLiteral } from "../emit/c-text.js";
import { inNamespaces } from "./ask.js";
import { isStructor, pathOf } from "./functions.js";
import { REST, type TypedFunction } from "./types.js";

export interface CppMock extends TypedFunction {
  /** It tells the names that we add apart. */
  number: number;
  /** A test can name it. Otherwise it is only a stub, or the real function, which compiles much faster. */
  hasControl: boolean;
  startsReal: boolean;
  /** The program does not have the function. */
  isLacking: boolean;
  /** Its types only claim that they can be copied, as a vector of unique_ptr does. */
  cannotCopy?: boolean;
}

/** A `Listing`, which may have lines of other owners too. */
interface Lines {
  add(text: string, owner?: CppMock): unknown;
}

/** How a mock finds its real function. */
export interface Linking {
  /** The symbol by which calls arrive. */
  entry(symbol: string): string;
  declarations(symbol: string): string | undefined;
  /** The two pointers of `objmock_cpp_function`. */
  pointers(symbol: string): [original: string, linked: string];
}

export const typeNameOf = ({ number }: CppMock): string => `objmock_type_${number}`;
const resultNameOf = ({ number }: CppMock): string => `objmock_result_${number}`;
const aboutOf = ({ number }: CppMock, form = 0): string =>
  `objmock_about_${number}${form > 0 ? `_${form}` : ""}`;

export function addTypes(listing: Lines, mocks: CppMock[]): void {
  for (const mock of mocks) {
    const { resultNamespaces: namespaces = [] } = mock;
    const result = resultNameOf(mock);
    const types = parametersOf(mock).map(({ type }) => type);
    const text = lines(
      "",
      comment(mock.shown),
      inNamespaces(namespaces, `using ${result} = ${mock.result};`),
      namespaces.length > 0 && `using ${[...namespaces, result].join("::")};`,
      `typedef ${result} ${typeNameOf(mock)}(${[...types, ...(mock.isVariadic ? [REST] : [])].join(", ")});`,
    );
    listing.add(text, mock);
  }
}

/** The members of `struct objmock_controls`. Namespaces and classes nest. */
export function addControls(listing: Lines, mocks: CppMock[], depth = 0): void {
  const indent = "    ".repeat(depth + 1);
  const controlled = mocks.filter(({ hasControl }) => hasControl);
  for (const [name, group] of groupBy(controlled, (mock) => pathOf(mock)[depth]!)) {
    if (pathOf(group[0]!).length > depth + 1) {
      listing.add(`${indent}struct {`);
      addControls(listing, group, depth + 1);
      listing.add(`${indent}} ${name};`);
    } else if (group.length === 1) {
      listing.add(`${indent}${controlTypeOf(group[0]!)} ${name};`, group[0]);
    } else {
      listing.add(`${indent}objmock_cpp::overloads<`);
      for (const mock of group)
        listing.add(`${indent}    ${controlTypeOf(mock)}${mock === group.at(-1) ? "" : ","}`, mock);
      listing.add(`${indent}> ${name};`, group.at(-1));
    }
  }
}

function controlTypeOf(mock: CppMock): string {
  const first = mock.self ? "objmock_cpp::SELF" : "0";
  const more = mock.cannotCopy ? `, ${first}, false` : mock.self ? `, ${first}` : "";
  return `objmock_cpp::mock<${typeNameOf(mock)}${more}>`;
}

/** A function and a class may have one name. The class then keeps it. */
export function withoutClashes(mocks: CppMock[]): CppMock[] {
  const scopesOf = (mock: CppMock): string[] =>
    pathOf(mock).map((_, length, all) => all.slice(0, length).join("."));
  const scopes = new Set(mocks.filter(({ hasControl }) => hasControl).flatMap(scopesOf));
  return mocks.map((mock) => (scopes.has(pathOf(mock).join(".")) ? { ...mock, hasControl: false } : mock));
}

export function controlOf(mock: CppMock): string {
  return `objmock.${pathOf(mock).join(".")}.as<${typeNameOf(mock)}>()`;
}

/** The functions that the rewritten calls reach. */
export function addEntries(listing: Lines, mocks: CppMock[], linking: Linking): void {
  for (const mock of mocks) {
    listing.add(`\n${comment(mock.shown)}`);
    mock.symbols.forEach((symbol, form) => {
      const about = aboutOf(mock, form);
      const adapter = mock.isVariadic ? `(objmock_cpp_code *)${about}_adapter` : "nullptr";
      const fields = [stringLiteral(plainName(mock)), traitsOf(mock), ...linking.pointers(symbol), adapter];
      const text = lines(
        linking.declarations(symbol),
        mock.isVariadic && `static ${typeNameOf(mock)} ${about}_adapter;`,
        `static const objmock_cpp_function ${about} = {${fields.join(", ")}};`,
        mock.isVariadic && adapterOf(mock, about),
        entryOf(mock, symbol, linking.entry(symbol), about),
      );
      listing.add(text, mock);
    });
  }
}

function traitsOf(mock: CppMock): string {
  const traits = [
    mock.startsReal && "OBJMOCK_STARTS_REAL",
    mock.neverReturns && "OBJMOCK_NEVER_RETURNS",
    isStructor(mock) && "OBJMOCK_MAY_BE_ABSENT",
  ];
  return traits.filter(Boolean).join(" | ") || "0";
}

function entryOf(mock: CppMock, symbol: string, entry: string, about: string): string {
  const parameters = parametersOf(mock);
  const names = parameters.map(({ name }) => name);
  const taker = mock.hasControl
    ? `${controlOf(mock)}.objmock_take_call`
    : `objmock_cpp::plain<${typeNameOf(mock)}>::call`;
  const call = `${taker}(${[about, "__builtin_return_address(0)", ...names, ...(mock.isVariadic ? ["objmock_more"] : [])].join(", ")})`;
  // On Arm, constructors and destructors return their object.
  const result = isStructor(mock) ? "void *" : `${resultNameOf(mock)} `;
  const declared = [...parameters.map(declaration), ...(mock.isVariadic ? ["..."] : [])];
  const clearing = "objmock_cpp::clear_object(self);";
  // A function's own symbol would clash with its declaration, if it has C linkage.
  const name = entry === symbol ? `objmock_in_place_of_${symbol}` : entry;
  const head = `${result}${name}(${declared.join(", ")})`;
  return lines(
    entry === symbol && `extern "C" ${head} __asm__(${stringLiteral(symbol)});`,
    // C++ takes a pointer to a member for a virtual one if it is odd.
    `extern "C" __attribute__((__used__, __aligned__(4))) ${head}`,
    block(
      mock.isVariadic && [
        "__builtin_va_list objmock_list;",
        `__builtin_va_start(objmock_list, ${names.at(-1)});`,
        `${REST} objmock_more = objmock_list;`,
      ],
      mock.kind === "constructor" &&
        (mock.isLacking ? clearing : mock.hasControl && ifStatement(`!${controlOf(mock)}.func`, clearing)),
      isStructor(mock) ? [`${call};`, "return self;"] : `return ${call};`,
    ),
  );
}

function adapterOf(mock: CppMock, about: string): string {
  const parameters = parametersOf(mock);
  const fixed = `${resultNameOf(mock)}(${parameters.map(({ type }) => type).join(", ")})`;
  return lines(
    `static ${resultNameOf(mock)} ${about}_adapter(${[...parameters.map(declaration), `${REST} objmock_more`].join(", ")})`,
    block(
      `return objmock_cpp::variadic<${fixed}>::call_real(${[about, "objmock_more", ...parameters.map(({ name }) => name)].join(", ")});`,
    ),
  );
}

/** `more` runs after each reset. */
export function addReset(listing: Lines, mocks: CppMock[], more: string[] = []): void {
  listing.add("\nstatic void objmock_reset_mocks(int objmock_passes_through)\n{");
  for (const mock of mocks.filter(({ hasControl }) => hasControl))
    listing.add(`    ${controlOf(mock)}.objmock_reset(${aboutOf(mock)}, objmock_passes_through);`, mock);
  listing.add(
    lines(
      more.map((statement) => `    ${statement}`),
      "}",
      "",
      "static __attribute__((__constructor__(101))) void objmock_add_mocks()",
      block(
        "static objmock_cpp_file objmock_file = {objmock_reset_mocks, nullptr};",
        "objmock_cpp_add_file(&objmock_file);",
      ),
    ),
  );
}

export function parametersOf({ self, parameters }: TypedFunction): { type: string; name: string }[] {
  return [
    ...(self ? [{ type: self, name: "self" }] : []),
    ...parameters.map((type, index) => ({ type, name: `arg${index}` })),
  ];
}

function declaration({ type, name }: { type: string; name: string }): string {
  return /[([]/.test(type)
    ? `objmock_cpp::type<${type}> ${name}`
    : `${type}${type.endsWith(" *") ? "" : " "}${name}`;
}
