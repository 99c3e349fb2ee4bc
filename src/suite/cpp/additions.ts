// Works out the mocks of a C++ suite, and a stand-in for each thing that its program lacks.
import { isMangled } from "../../cpp/demangle.js";
import { type Context } from "../../mock/cpp/ask.js";
import type { CppMock } from "../../mock/cpp/emit.js";
import {
  buildsVirtualBase,
  type CppFunction,
  functionsAmong,
  isStructor,
  startsReal,
} from "../../mock/cpp/functions.js";
import type { ClassFacts } from "../../mock/cpp/object-facts.js";
import { UNNAMEABLE, withTypes } from "../../mock/cpp/types.js";
import { readCompiledUnits } from "../../mock/select/called.js";
import { unique } from "../../support/collections.js";
import type { Warning } from "../../warnings/codes.js";
import type { BuiltObject } from "../objects/objects.js";
import { type Additions, allMocks, type CppJob } from "./job.js";
import { classesBehind, standInForStructor, standInsForClass, variablesAmong } from "./stand-ins.js";
import type { CppUnit } from "./unit.js";

export interface Setting {
  job: CppJob;
  unit: CppUnit;
  context: Context;
}

export async function firstAdditions(chosen: CppFunction[], setting: Setting): Promise<Additions> {
  const { job, unit, context } = setting;
  const additions: Additions = {
    mocks: [],
    lateMocks: [],
    standIns: [],
    traits: unit.classes
      .filter(({ hidesCopyConstructor }) => hidesCopyConstructor)
      .map(({ name }) => ({
        shown: name,
        choices: [`namespace objmock_cpp { template <> struct forbids_copies< ::${name} > : yes {}; }`],
      })),
    failing: [],
    asked: unique([unit.plain, ...job.others].flatMap(({ needed }) => needed)),
    lacking: [],
    warnings: [],
  };
  const failed = await addMocks(chosen, additions.mocks, additions, setting, unit.classes);
  const variables = await variablesAmong(
    failed.flatMap(({ hasCLinkage, symbol }) => (hasCLinkage ? symbol : [])),
    context,
  );
  const mattering = new Set(unit.functions.map(({ symbol }) => symbol));
  const doubtful = failed.filter(({ symbol }) => mattering.has(symbol) && !variables.has(symbol));
  const called = await calledAmong(doubtful, [unit.plain]);
  additions.warnings = called.map((found) =>
    noMock(found, buildsVirtualBase(found, unit.classes) ? "its class has a virtual base" : UNNAMEABLE, job),
  );
  await supply(unit.lacking, additions, setting, {
    classes: unit.classes,
    objects: [unit.plain, ...job.others],
  });
  return additions;
}

export function noMock({ shown }: CppFunction, reason: string, { suite }: CppJob): Warning {
  return {
    code: "no-mock",
    file: suite.unit,
    message: `${shown} has no mock, so its calls stay real: ${reason}`,
    remedy: "mock the functions that it calls, or name it with --real to say that this is meant",
  };
}

/** Gives the functions that can have none. */
async function addMocks(
  functions: CppFunction[],
  list: CppMock[],
  additions: Additions,
  { context }: Setting,
  classes: ClassFacts[],
): Promise<CppFunction[]> {
  const typed = await withTypes(
    functions.filter((found) => !buildsVirtualBase(found, classes)),
    context,
  );
  const first = Math.max(0, ...allMocks(additions).map(({ number }) => number)) + 1;
  list.push(
    ...typed.map((found, index) => ({
      ...found,
      number: first + index,
      hasControl: false,
      startsReal: startsReal(found),
      isLacking: false,
    })),
  );
  const done = new Set(typed.map(({ symbol }) => symbol));
  return functions.filter(({ symbol }) => !done.has(symbol));
}

/** `objects` need the symbols in `lacking`. What is left without a stand-in is data, for which the link has zero bytes. */
export async function supply(
  lacking: string[],
  additions: Additions,
  setting: Setting,
  { classes, objects }: { classes: ClassFacts[]; objects: BuiltObject[] },
): Promise<void> {
  const { job, unit, context } = setting;
  additions.lacking.push(...lacking);
  const tables = classesBehind(lacking, classes);
  const provided = new Set([...unit.code, ...job.others.flatMap(({ defined }) => defined)]);
  const virtuals = tables.flatMap((found) => found.virtuals).filter((symbol) => !provided.has(symbol));

  const mocked = new Set(allMocks(additions).flatMap(({ symbols }) => symbols));
  const fresh = functionsAmong(
    unique([...lacking, ...virtuals]).filter((symbol) => !mocked.has(symbol)),
    unit.words,
  );
  // A linker script's symbols have no size of their own.
  const data = lacking.filter(
    (symbol) => !mocked.has(symbol) && (isMangled(symbol) || !symbol.startsWith("_")),
  );
  const variables = await variablesAmong(data, context);
  const failed = await addMocks(
    fresh.filter(({ symbol }) => !variables.has(symbol)),
    additions.lateMocks,
    additions,
    setting,
    classes,
  );

  for (const mock of allMocks(additions))
    mock.isLacking ||= mock.symbols.some((symbol) => lacking.includes(symbol));
  const structors = functionsAmong(lacking, unit.words).filter(isStructor);
  const standIns = [
    ...structors.map(standInForStructor),
    ...tables.flatMap((found) =>
      standInsForClass(
        found,
        allMocks(additions).filter(({ symbol }) => virtuals.includes(symbol)),
      ),
    ),
    ...[...variables.values()].flatMap((standIn) => standIn ?? []),
  ];
  for (const standIn of standIns)
    if (!additions.standIns.some(({ shown }) => shown === standIn.shown)) additions.standIns.push(standIn);
  for (const { symbols, shown } of await calledAmong(failed, objects))
    additions.failing.push(...symbols.map((symbol) => ({ symbol, shown })));
}

/** Of a plain symbol that has no declaration in sight, only the code tells whether it is a function. */
async function calledAmong(functions: CppFunction[], objects: BuiltObject[]): Promise<CppFunction[]> {
  if (!functions.some(({ hasCLinkage }) => hasCLinkage)) return functions;
  const compiled = await readCompiledUnits(
    objects.map(({ object }) => object),
    false,
  );
  return functions.filter(
    ({ hasCLinkage, symbol }) => !hasCLinkage || compiled.some(({ called }) => called.has(symbol)),
  );
}
