/** @module-tag quick */
import { describe, expect } from "vitest";
import { Hazards } from "../../src/analysis/hazards/hazards.ts";
import { CallGraph } from "../../src/analysis/program/call-graph.ts";
import { compilerOf } from "../../src/analysis/program/producer.ts";
import { clobbersOf } from "../../src/analysis/registers/clobbers.ts";
import { programOf } from "../helpers/programs.js";
import { test } from "../helpers/workspace.js";

const UNIT = `int outside(int);
__attribute__((noinline)) static int leaf(int x) { return x + 1; }
int (*hook)(int) = leaf;
int keeps(int a, int b) { return leaf(a) * b; }
int leaves(int a) { return outside(a); }`;

describe.for(["o", "s"])("from a .%s file", (form) => {
  test("calls, tail calls and taken addresses are found", async ({ box }) => {
    const graph = new CallGraph(await programOf(box, UNIT, "-O2", form));
    const calls = graph.calls.map(({ caller, callee }) => `${caller.name} ${callee.real.name}`);
    expect(calls.sort()).toEqual(["keeps leaf", "leaves outside"]);
    expect(graph.takenAddresses.map(({ callee }) => callee.real.name)).toEqual(["leaf"]);
  });

  test("only a function that calls out of the file may overwrite any register", async ({ box }) => {
    const clobbers = clobbersOf(new CallGraph(await programOf(box, UNIT, "-O2", form)));
    const callingOut = [...clobbers].filter(([, { callsOut }]) => callsOut).map(([{ name }]) => name);
    expect(callingOut).toEqual(["leaves"]);
  });
});

test.for([
  ["-O2", true],
  ["-O2 -fno-ipa-ra -fno-ipa-stack-alignment", false],
])("with %s, a caller keeps a value in a scratch register: %s", async ([flags, keeps], { box }) => {
  const program = await programOf(box, UNIT, `-g ${flags}`);
  const graph = new CallGraph(program);
  const { protection } = new Hazards(graph).verdictOn(
    graph.calls.find(({ caller }) => caller.name === "keeps"),
  );
  expect(compilerOf(program)).toMatchObject({ family: "gcc", isOptimised: true, mayKeepRegisters: keeps });
  expect(Boolean(protection?.kept)).toBe(keeps);
});
