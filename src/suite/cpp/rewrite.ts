// Rewrites the one object of a C++ test and its unit, so that the unit's calls reach the mocks.
import path from "node:path";
import { mockNameOf } from "../../analysis/program/names.js";
import { SHN, STB } from "../../elf/constants.js";
import { addSymbol, renameSection, renameSymbol, replaceSymbol } from "../../elf/edit.js";
import { type ElfObject, type ElfSymbol, holdsCode, type Section, sectionOf } from "../../elf/model.js";
import { writeObject } from "../../elf/write.js";
import { isAccessHook } from "../../hardware/compilers.js";
import { ObjectFacts } from "../../mock/cpp/object-facts.js";
import { groupBy, unique } from "../../support/collections.js";
import { writeAtomically } from "../../support/files/files.js";
import type { Warning } from "../../warnings/codes.js";
import { warningsFor } from "../../wrap/plan/findings.js";
import { wrapFile } from "../../wrap/wrap-file.js";
import { type BuiltObject, describeObject, readElf } from "../objects/objects.js";
import type { StepOutcome } from "../steps/stamps.js";
import { REAL_PREFIX } from "./files.js";
import { type Additions, allMocks, type CppJob, STAND_INS } from "./job.js";
import { type CppUnit, fileFinder } from "./unit.js";
import type { Whole } from "./whole.js";
import { namesakesWithoutMock, unreachedMocks } from "./unreached.js";
import { realPath } from "../../support/files/paths.js";
import { isInside } from "../../toolchain/probe.js";

/** As in runtime/cpp/bridge.c. A call from there is the test's own, even if it goes through a virtual table. */
const TEST_CODE = "objmock_test_code";

export async function rewriteWhole(
  job: CppJob,
  unit: CppUnit,
  whole: Whole,
): Promise<StepOutcome<{ object: BuiltObject; warnings: Warning[] }>> {
  const { object: plain, additions } = whole;
  const output = path.join(job.suite.folder, "test.o");
  const before = await readElf(plain.object);
  const callers = separateTestCode(before, unit, job);
  const overlooked = namesakesWithoutMock(job, unit, additions, usedBy(before, new Set(callers)));
  writeAtomically(output, writeObject(before));

  const mocks = allMocks(additions);
  const symbols = mocks.flatMap((mock) => mock.symbols);
  const hooks = plain.translation?.hasHooks ? plain.needed.filter(isAccessHook) : [];
  const { findings, functions } = await wrapFile(output, {
    symbols: [...symbols, ...hooks],
    callers,
    virtualCalls: symbols,
    pointersOf: mocks.flatMap((mock) => (mock.hasControl || mock.isLacking ? mock.symbols : [])),
    rename: plain.defined.includes("main") ? ["main=MAIN"] : [],
    isOnlyFile: true,
  });

  const object = await readElf(output);
  const byName = new Map(object.symbols.map((symbol) => [symbol.name, symbol]));
  routeLacking(object, byName, additions);
  findRealFunctions(object, byName, { needed: plain.needed, lacking: additions.lacking });
  keepOwnCopies(object, new Set(callers), new Set(job.others.flatMap(({ weak }) => weak)));
  writeAtomically(output, writeObject(object));
  // A function that nothing uses has no code, and loses no call.
  const lost = findings.filter(({ kind }) => kind !== "no-code");
  const edited = { ...plain, object: output, unedited: plain.object };
  const result = {
    object: await describeObject(edited, plain.translation),
    warnings: [
      ...warningsFor(lost, job.suite.unit),
      ...overlooked,
      ...unreachedMocks(job, unit, additions, functions),
    ],
  };
  return { inputs: [plain.object], outputs: [output], result };
}

/** Gives the functions that are under test: the unit's, those of its headers, and what they use of system headers. */
function separateTestCode(object: ElfObject, unit: CppUnit, { recipe }: CppJob): string[] {
  const facts = new ObjectFacts(object);
  const fileOf = fileFinder(facts);
  const [code, files] = [new Set(unit.code), new Set(unit.files)];
  const isUnits = (symbol: ElfSymbol): boolean => {
    const file = fileOf(symbol);
    return code.has(symbol.name) || file === undefined || files.has(file);
  };
  const libraries = recipe.toolchain.includeFolders.map(realPath);
  const isLibrarys = (symbol: ElfSymbol): boolean =>
    fileOf(symbol)!.includes("/include/c++/") || isInside(fileOf(symbol)!, libraries);

  const bySection = groupBy(facts.functions, (symbol) => sectionOf(symbol)!);
  const underTest = new Set(facts.functions.filter(isUnits).map((symbol) => sectionOf(symbol)!));
  // The loop also visits the sections that it adds. Virtual tables lead on to further functions.
  for (const { relocations } of underTest)
    for (const target of relocations.flatMap(({ symbol }) => (symbol && sectionOf(symbol)) ?? []))
      if (
        bySection.get(target)?.every((symbol) => isUnits(symbol) || isLibrarys(symbol)) ??
        target.name.includes("._ZTV")
      )
        underTest.add(target);

  // A library's template may hold a pointer that the test gave to the unit, as std::function does, so it is neither's.
  const isTests = (symbol: ElfSymbol): boolean =>
    !isUnits(symbol) && !isLibrarys(symbol) && !fileOf(symbol)!.endsWith(STAND_INS);
  for (const [section, functions] of bySection)
    if (section.name.startsWith(".text") && functions.every(isTests)) renameSection(section, TEST_CODE);
  const isUnderTest = (symbol: ElfSymbol): boolean =>
    isUnits(symbol) || (isLibrarys(symbol) && underTest.has(sectionOf(symbol)!));
  return facts.functions.filter(isUnderTest).map(({ name }) => name.split(".")[0]!);
}

/** The test's own calls of these go to the mocks too. One then fails by name, and a constructor clears its object. */
function routeLacking(object: ElfObject, byName: Map<string, ElfSymbol>, additions: Additions): void {
  const lacking = allMocks(additions).filter(({ isLacking }) => isLacking);
  for (const name of [
    ...lacking.flatMap(({ symbols }) => symbols),
    ...additions.failing.map(({ symbol }) => symbol),
  ]) {
    const [symbol, mock] = [byName.get(name), byName.get(mockNameOf(name))];
    if (symbol && mock && symbol.section === SHN.UNDEF) replaceSymbol(object, symbol, mock);
  }
  const constructors = new Set(
    lacking.flatMap(({ kind, symbols }) => (kind === "constructor" ? symbols : [])),
  );
  for (const relocation of object.sections.filter(holdsCode).flatMap(({ relocations }) => relocations)) {
    const name = relocation.symbol?.name ?? "";
    if (constructors.has(name)) relocation.symbol = byName.get(mockNameOf(name));
  }
}

function findRealFunctions(
  object: ElfObject,
  byName: Map<string, ElfSymbol>,
  { needed, lacking }: Record<"needed" | "lacking", string[]>,
): void {
  const reals = new Map<ElfSymbol | undefined, ElfSymbol>();
  for (const reference of object.symbols.filter(({ name }) => name.startsWith(REAL_PREFIX))) {
    const name = reference.name.slice(REAL_PREFIX.length);
    const known = byName.get(name);
    if (known && sectionOf(known)) reals.set(reference, known);
    else if (!lacking.includes(name))
      reals.set(
        reference,
        addSymbol(object, name, { binding: needed.includes(name) ? STB.GLOBAL : STB.WEAK }),
      );
  }
  for (const { relocations } of object.sections)
    for (const relocation of relocations)
      relocation.symbol = reals.get(relocation.symbol) ?? relocation.symbol;
}

/** The link keeps one copy of an inline function. A further source must not get ours, whose calls lead to stubs. */
function keepOwnCopies(object: ElfObject, callers: Set<string>, shared: Set<string>): void {
  const groupOf = (symbol: ElfSymbol): Section["memberOf"] => sectionOf(symbol)?.memberOf;
  const copies = object.symbols.filter(({ name }) => callers.has(name) && shared.has(name));
  const groups = new Set(copies.flatMap((symbol) => groupOf(symbol) ?? []));
  const signatures = new Set([...groups].map(({ signature }) => signature));
  for (const symbol of object.symbols) {
    const isInGroup = symbol.binding === STB.WEAK && groups.has(groupOf(symbol)!);
    if (isInGroup || signatures.has(symbol)) renameSymbol(symbol, `${symbol.name}.in_unit`);
  }
}

/** The symbols that these functions call or refer to. */
function usedBy({ symbols }: ElfObject, callers: Set<string>): string[] {
  const sections = new Set(
    symbols.flatMap((symbol) => (callers.has(symbol.name) ? (sectionOf(symbol) ?? []) : [])),
  );
  return unique(
    [...sections].flatMap(({ relocations }) => relocations.flatMap(({ symbol }) => symbol?.name ?? [])),
  );
}
