// Writes the generated headers of a C++ suite, and changes what the compiler refuses in them.
import path from "node:path";
import { mockNameOf } from "../../analysis/program/names.js";
import { including } from "../../mock/cpp/ask.js";
import {
  addControls,
  addEntries,
  addReset,
  addTypes,
  type CppMock,
  type Linking,
} from "../../mock/cpp/emit.js";
import { Listing } from "../../mock/cpp/listing.js";
import { comment, lines, stringLiteral } from "../../mock/emit/c-text.js";
import { GENERATED_NOTICE } from "../../mock/emit/header.js";
import { writeIfChanged } from "../../support/files/files.js";
import { noMock } from "./additions.js";
import { type Additions, type CppJob, STAND_INS, type StandIn } from "./job.js";
import type { CppUnit } from "./unit.js";

/** The rewrite would take `__real_F` for its own, and a function cannot be declared twice by its symbol. */
export const REAL_PREFIX = "objmock_real_";

const LINKING: Linking = {
  entry: mockNameOf,
  declarations: (symbol) => `extern "C" objmock_cpp_code ${REAL_PREFIX}${symbol} __attribute__((__weak__));`,
  pointers: (symbol) => [REAL_PREFIX + symbol, "nullptr"],
};
const OPENING = lines(GENERATED_NOTICE, "#pragma GCC system_header");

export class GeneratedFiles {
  private listings: Listing<CppMock | StandIn>[] = [];

  constructor(
    private readonly job: CppJob,
    private readonly unit: CppUnit,
    private readonly additions: Additions,
  ) {}

  get paths(): string[] {
    return ["objmock_unit.h", ...this.listings.map(({ name }) => name)].map((name) =>
      path.join(this.job.suite.folder, name),
    );
  }

  write(): void {
    const { folder } = this.job.suite;
    this.listings = [this.mocks(), this.standIns()];
    writeIfChanged(path.join(folder, "objmock_unit.h"), this.unitHeader());
    for (const { name, text } of this.listings) writeIfChanged(path.join(folder, name), text);
  }

  /** Says whether any of the compiler's errors was ours. */
  mend(messages: string): boolean {
    // What comes after the test's own error may only follow from it.
    const isInTest = /^\s*(.+?):\d+:\d+: (fatal )?error/m.exec(messages)?.[1] === this.job.suite.test;
    const blamed = this.listings
      .filter(({ name }) => !isInTest || name !== STAND_INS)
      .flatMap((listing) => [...listing.blamedIn(messages)]);
    for (const [owner, said] of new Map(blamed)) {
      if ("choices" in owner) owner.choices = /redefinition/.test(said) ? [] : owner.choices.slice(1);
      else if (owner.hasControl && !owner.cannotCopy) owner.cannotCopy = true;
      else this.drop(owner, said);
    }
    return blamed.length > 0;
  }

  private drop(mock: CppMock, said: string): void {
    const { additions, job } = this;
    if (additions.mocks.includes(mock)) {
      const reason = said.startsWith("error: ") ? said.slice("error: ".length) : "its types do not allow one";
      additions.warnings.push(noMock(mock, reason, job));
    }
    additions.mocks = additions.mocks.filter((other) => other !== mock);
    additions.lateMocks = additions.lateMocks.filter((other) => other !== mock);
    if (mock.isLacking)
      additions.failing.push(...mock.symbols.map((symbol) => ({ symbol, shown: mock.shown })));
  }

  private unitHeader(): string {
    return lines(
      OPENING,
      "#ifndef OBJMOCK_UNIT_H",
      "#define OBJMOCK_UNIT_H",
      '#include "../cpp/before-test.h"',
      including(this.job.source),
      '#include "objmock_mocks.h"',
      this.unit.code.includes("main") && "#define MAIN(...) main(__VA_ARGS__)",
      "#define OBJMOCK_IN_TEST_CODE",
      '#include "objmock_assert.h"',
      "#endif",
      "",
    );
  }

  private mocks(): Listing<CppMock | StandIn> {
    const { mocks, traits } = this.additions;
    const listing = new Listing<CppMock | StandIn>("objmock_mocks.h");
    listing.add(lines(OPENING, "#ifndef OBJMOCK_MOCKS_H", "#define OBJMOCK_MOCKS_H"));
    addStandIns(listing, traits);
    addTypes(listing, mocks);
    listing.add("\nstruct objmock_controls {");
    addControls(listing, mocks);
    listing.add(
      lines(
        "};",
        "static objmock_cpp::never_built<objmock_controls> objmock_storage;",
        "static objmock_controls &objmock = objmock_storage.controls;",
      ),
    );
    addEntries(listing, mocks, LINKING);
    addReset(listing, mocks);
    return listing.add("#endif");
  }

  private standIns(): Listing<CppMock | StandIn> {
    const { lateMocks, standIns, failing } = this.additions;
    const listing = new Listing<CppMock | StandIn>(STAND_INS).add(OPENING);
    addTypes(listing, lateMocks);
    addEntries(listing, lateMocks, LINKING);
    addStandIns(listing, standIns);
    for (const [symbol, shown] of new Map(failing.map((found) => [found.symbol, found.shown])))
      listing.add(
        `extern "C" void ${mockNameOf(symbol)}() { objmock_cpp_no_mock(${stringLiteral(shown)}); }`,
      );
    return listing;
  }
}

function addStandIns(listing: Listing<CppMock | StandIn>, standIns: StandIn[]): void {
  for (const standIn of standIns.filter(({ choices }) => choices.length > 0))
    listing.add(`\n${comment(standIn.shown)}\n${standIn.choices[0]}`, standIn);
}
