// Lays the steps out as a test file.
import path from "node:path";
import { block, comment, lines, paragraphs } from "../../mock/emit/c-text.js";
import { macrosAtEnd } from "../../mock/prelude/macros.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import type { Boundary } from "../boundary.js";
import { Memory } from "./memory.js";
import { Outgoing } from "./outgoing.js";
import { CannotReplay, type Choices, Names, Script, type Statement, type Step } from "./script.js";
import { hasEffect } from "./series.js";
import { stepFor } from "./steps.js";
import type { IncomingCall } from "./trace.js";

export interface Material {
  unit: TranslationUnit;
  boundary: Boundary;
  functions: Map<number, string>;
  calls: IncomingCall[];
  /** As for `Outgoing`. */
  prefix: string;
}

export interface Plan {
  series: IncomingCall[][];
  sharesState: boolean;
  choices: Choices;
  /** Why a call is left out. */
  refused: Map<IncomingCall, string>;
}

export interface TestFile {
  text: string;
  /** The same, line for line, but it prints after each call how many checks have failed. */
  trial: string;
  /** Counting from 1. */
  owners: Map<number, { step: Step; statement: Statement }>;
  /** Each with all the calls that it makes. */
  tests: Map<string, Step[]>;
  mayBeOutput: Set<string>;
  /** The calls that came after one that is left out, and may have needed it. */
  lost: Map<IncomingCall, number>;
}

export const MARK = "objmock-replayed";
/** A longer series is split into parts, each of which starts with the one before. */
const LONGEST_TEST = { calls: 10, statements: 80 };
const KEYWORD =
  /^(auto|bool|case|char|default|do|double|else|enum|float|for|if|int|long|register|return|short|signed|static|struct|switch|union|void|while|test|skip|index|stdin|stdout|errno|free|time|read|write|remove|string)$/;
const TRIAL_SUPPORT = [
  "extern struct { const void *test, *site; unsigned long failures; } *objmock_result;",
  'long objmock_print(int, const char *, ...) __asm__("dprintf");',
  // What the rest of the program freed, the tests do not.
  "int __lsan_is_turned_off(void) { return 1; }",
].join(" ");

export function testFileOf(material: Material, plan: Plan): TestFile {
  const { unit, boundary, functions, calls, prefix } = material;
  const macros = macrosAtEnd(unit);
  const isUnits = (name: string): boolean =>
    unit.declarations.has(name) || unit.scope.typedefs.has(name) || macros.has(name) || KEYWORD.test(name);
  const shared = new Names(isUnits);
  const outgoing = new Outgoing(boundary, functions, shared, prefix, calls);
  const file: TestFile = {
    text: "",
    trial: "",
    owners: new Map(),
    tests: new Map(),
    mayBeOutput: new Set(),
    lost: new Map(),
  };
  const setting = { boundary, outgoing, choices: plan.choices, mayBeOutput: file.mayBeOutput };

  const scripts = plan.series.map((series) => {
    const isLong = series.length > LONGEST_TEST.calls;
    const script = new Script(new Memory(), isLong ? shared : new Names(isUnits), isLong);
    const steps: Step[] = [];
    for (const [index, call] of series.entries()) {
      try {
        if (!plan.refused.has(call)) steps.push(stepFor(call, script, setting));
      } catch (error) {
        if (!(error instanceof CannotReplay)) throw error;
        plan.refused.set(call, error.message);
        return undefined;
      }
      if (!plan.refused.has(call) || !hasEffect(call, plan.sharesState)) continue;
      file.lost.set(call, series.length - index - 1);
      break;
    }
    return { script, parts: isLong ? partsOf(steps) : [steps], isLong };
  });
  // A step that was given up halfway has left its marks on the others.
  if (scripts.includes(undefined)) return testFileOf(material, plan);

  const fakes = outgoing.fakesText;
  const output = new Output(file, fakes !== "");
  const statements = scripts.flatMap((one) => one!.parts.flat().flatMap((step) => step.statements));
  output.add(opening(unit, fakes, statements));
  const titles = new Names(() => false);
  for (const { script, parts, isLong } of scripts.map((one) => one!)) {
    if (script.statics.length > 0) output.add(`\n${lines(script.statics)}`);
    let earlier: { name: string; steps: Step[] } | undefined;
    for (const steps of parts.filter(({ length }) => length > 0)) {
      const name = titles
        .fresh(`${titleOf(steps)}_`)
        .replace(/_$/, "")
        .replace(/__(\d+)$/, "_$1");
      const all = [...(earlier?.steps ?? []), ...steps];
      output.add(`\n${isLong ? `static void up_to_${name}(void)` : `module_test(${name})`}\n{`);
      output.addSteps(steps, earlier && `up_to_${earlier.name}();`);
      output.add(isLong ? `}\n\nmodule_test(${name}) { up_to_${name}(); }` : "}");
      file.tests.set(name, all);
      earlier = { name, steps: all };
    }
  }
  return output.finish();
}

function opening({ source }: TranslationUnit, fakes: string, statements: Statement[]): string {
  const has = (word: string): boolean => statements.some(({ text }) => text.includes(word));
  const headers = [has("_set_errno(") && "errno", "stdlib", "string"].filter((name) => name !== false);
  return paragraphs(
    comment(
      `What ${path.basename(source!)} did in a recorded run. \`objmock replay\` wrote this file, and it is yours to change.`,
    ),
    lines(
      headers.map((name) => `#include <${name}.h>`),
      '#include "objmock.h"',
    ),
    fakes,
    has("_mock_once(") && lines("void setUp(void)", block("objmock_strict_order(1);")),
    fakes !== "" && lines("void tearDown(void)", block("check_callbacks();")),
  );
}

function partsOf(steps: Step[]): Step[][] {
  const parts: Step[][] = [[]];
  const sizeOf = (some: Step[]): number => some.reduce((sum, { statements }) => sum + statements.length, 0);
  for (const step of steps) {
    const last = parts.at(-1)!;
    if (
      last.length > 0 &&
      (last.length >= LONGEST_TEST.calls || sizeOf([...last, step]) > LONGEST_TEST.statements)
    )
      parts.push([]);
    parts.at(-1)!.push(step);
  }
  return parts;
}

/** After the call that shows the most that is new. */
function titleOf(steps: Step[]): string {
  const best = steps.reduce((first, other) => (other.call.newEdges > first.call.newEdges ? other : first));
  return best.title.match(/[A-Za-z\d]+/g)!.join("_");
}

class Output {
  private readonly lines: { text: string; forTrial?: string }[] = [];

  constructor(
    private readonly file: TestFile,
    private readonly hasFakes: boolean,
  ) {}

  add(text: string): void {
    this.lines.push(...text.split("\n").map((line) => ({ text: line })));
  }

  addSteps(steps: Step[], first: string | undefined): void {
    if (first) this.add(`    ${first}`);
    for (const [index, step] of steps.entries()) {
      const isShort = ({ statements }: Step): boolean => statements.length === 1;
      if (index > 0 ? !(isShort(step) && isShort(steps[index - 1]!)) : first) this.add("");
      for (const statement of step.statements)
        for (const line of statement.text.split("\n"))
          this.file.owners.set(this.lines.push({ text: `    ${line}` }), { step, statement });
      const mark = `objmock_print(1, "\\n${MARK} ${step.call.number} %lu\\n", objmock_result->failures);`;
      this.lines.at(-1)!.forTrial = ` objmock_verify(); ${this.hasFakes ? "check_callbacks(); " : ""}${mark}`;
    }
  }

  finish(): TestFile {
    const all = this.lines.map(({ text }) => text);
    const trial = this.lines.map(({ text, forTrial = "" }, index) =>
      index === 0 ? `${TRIAL_SUPPORT} ${text}` : text + forTrial,
    );
    return { ...this.file, text: `${all.join("\n")}\n`, trial: `${trial.join("\n")}\n` };
  }
}
