// What a preprocessed test file does with its unit's mocks, and which of its functions the runner must call.
import type { SourceDeclaration } from "../../header/parse.js";
import type { Token } from "../../header/tokens.js";
import { functionTypeOf } from "../../header/types.js";
import { fileOf } from "../../mock/select/inputs.js";
import { remembered, unique } from "../../support/collections.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { addressesIn, type UnitNames } from "../unit/names.js";

export const TEST_PREFIX = "objmock_test_";
export const FIXTURES = { setUp: "objmock_set_up", tearDown: "objmock_tear_down" };

export interface Fake {
  name: string;
  /** The tests that give the mock a result of their own, and so do not mean the fake. */
  exceptIn: string[];
}

export type NamesInUnit = Pick<UnitNames, "mocks" | "files" | "pointedAt">;

export class TestReading {
  /** The functions and variables that the test's own files define. */
  readonly own: Map<string, SourceDeclaration>;
  private readonly words: Set<string>;

  /** `isForeign` tells the files of the C library, and our own. */
  constructor(
    readonly test: TranslationUnit,
    private readonly unit: NamesInUnit,
    isForeign: (file: string) => boolean,
  ) {
    const known = new Map<string, boolean>();
    const isOwn = (file: string): boolean =>
      file === test.main.path ||
      remembered(known, file, () => !isForeign(file) && !unit.files.includes(fileOf(test, file)));
    const defined = [...test.declarations].filter(
      ([, { definition }]) => definition && isOwn(definition.inclusion.path),
    );
    this.own = new Map(defined);
    this.words = new Set(this.bodies.flatMap((body) => body.map(({ text }) => text)));
  }

  uses(name: string): boolean {
    return this.words.has(name);
  }

  /** Those of setUp and tearDown that the file defines, and leaves to the runner. */
  get fixtures(): (keyof typeof FIXTURES)[] {
    const names = Object.keys(FIXTURES) as (keyof typeof FIXTURES)[];
    return names.filter((name) => {
      const found = this.own.get(name);
      return found && functionTypeOf(found)?.parameters.length === 0 && !this.uses(name);
    });
  }

  /** The file's own functions that have the name of a mock. */
  get fakes(): Fake[] {
    const tests = [...this.own.keys()].filter(
      (name) => name.startsWith(TEST_PREFIX) && this.isFunction(name),
    );
    const names = unique(this.unit.mocks.map(([name]) => name)).filter((name) => this.isFunction(name));
    const reached =
      names.length > 0 ? new Map(tests.map((test) => [test, this.reachedFrom(test)])) : undefined;
    return names.map((name) => ({
      name,
      exceptIn: tests.filter((test) => reached!.get(test)!.some((body) => setsResultOf(name, body))),
    }));
  }

  /** The C names of the functions that the unit points at, and whose mocks the file names. */
  get throughPointers(): string[] {
    return this.unit.pointedAt.filter((name) => this.bodies.some((body) => namesMockOf(name, body)));
  }

  /** The functions whose mocks the file names, and whose real addresses it passes to a function of the unit. */
  get passedAsReal(): string[] {
    const names = new Set(this.unit.mocks.map(([name]) => name));
    const passed = this.bodies.flatMap((body) =>
      addressesIn(body).flatMap((index) =>
        names.has(body[index]!.text) && names.has(calleeAround(body, index)) ? body[index]!.text : [],
      ),
    );
    return unique(passed).filter(
      (name) =>
        !this.unit.pointedAt.includes(name) &&
        !this.isFunction(name) &&
        this.bodies.some((body) => namesMockOf(name, body)),
    );
  }

  /** It compares a pointer with this function, or hands its address on. */
  comparesAddressOf(name: string): boolean {
    return this.bodies.some((body) =>
      addressesIn(body).some((index) => body[index]!.text === name && !isOnlyStored(body, index)),
    );
  }

  isFunction(name: string): boolean {
    return this.own.has(name) && functionTypeOf(this.own.get(name)!) !== undefined;
  }

  private get bodies(): Token[][] {
    return [...this.own.values()].map(({ body }) => body);
  }

  /** The bodies of a test and of the helpers that it may run. */
  private reachedFrom(test: string): Token[][] {
    const names = new Set([test, ...this.fixtures]);
    // The loop also visits the names that it adds.
    for (const name of names)
      for (const { text } of this.own.get(name)!.body) if (this.own.has(text)) names.add(text);
    return [...names].map((name) => this.own.get(name)!.body);
  }
}

/** The word before the innermost parenthesis that is open there. */
function calleeAround(body: Token[], index: number): string {
  for (let at = index, depth = 0; at > 0 && !/^[;{]$/.test(body[at]!.text); at--) {
    if (body[at]!.text === ")") depth++;
    if (body[at]!.text === "(" && depth-- === 0) return body[at - 1]!.text;
  }
  return "";
}

/** The positions just after each `objmock.NAME`. */
function controlsOf(name: string, body: Token[]): number[] {
  return body.flatMap(({ text }, index) =>
    text === "objmock" && body[index + 1]?.text === "." && body[index + 2]?.text === name ? index + 3 : [],
  );
}

function namesMockOf(name: string, body: Token[]): boolean {
  const isApi = ({ text }: Token): boolean =>
    text === `objmock_result_of_${name}` ||
    text === `objmock_call_of_${name}` ||
    `${text}_`.startsWith(`${name}_mock_`);
  return controlsOf(name, body).length > 0 || body.some(isApi);
}

/** Taking the whole control, as in `&objmock.f`, may be for that too. */
function setsResultOf(name: string, body: Token[]): boolean {
  const setsRetval = (after: number): boolean =>
    body[after]?.text !== "." || body[after + 1]?.text === "retval";
  return (
    controlsOf(name, body).some(setsRetval) || body.some(({ text }) => text === `objmock_result_of_${name}`)
  );
}

/** As in `objmock.f.func = f` or a table of cases, which the test then calls through and expects the real function. */
function isOnlyStored(body: Token[], index: number): boolean {
  const textAt = (at: number): string | undefined => body[at]?.text;
  const before = textAt(index - 1) === "&" ? index - 2 : index - 1;
  if (/^[=!]$/.test(textAt(index + 1) ?? "") && textAt(index + 2) === "=") return false;
  if (textAt(before) === "=") return !/^[=!]$/.test(textAt(before - 1) ?? "");
  for (let at = before, depth = 0; at >= 0; at--) {
    if (/^[)}]$/.test(textAt(at)!)) depth++;
    if (/^[({]$/.test(textAt(at)!) && depth-- === 0) return textAt(at) === "{";
  }
  return true;
}
