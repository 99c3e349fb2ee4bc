/** @module-tag quick */
import { describe, expect } from "vitest";
import { DebugDeclarations } from "../../src/dwarf/declarations.ts";
import { declare } from "../../src/header/print.ts";
import { programOf } from "../helpers/programs.js";
import { test } from "../helpers/workspace.js";

const UNIT = `struct pin { int port; };
static int twice(int x) { return 2 * x; }
int level(const struct pin *pin, double (*scale)(float))
{
    return twice(pin->port) + (int)scale(1);
}`;

describe.for([3, 4, 5])("DWARF %d", (version) => {
  test("gives a function's prototype", async ({ box }) => {
    const { debug } = await programOf(box, UNIT, `-gdwarf-${version}`);
    const { type } = new DebugDeclarations(debug).find("level");
    expect(declare(type, "level")).toBe("int level(const struct pin *pin, double (*scale)(float))");
  });

  test("shows a call that was inlined, with its line", async ({ box }) => {
    const { debug } = await programOf(box, UNIT, `-O2 -gdwarf-${version}`);
    expect(debug.inlinedCalls()).toMatchObject([
      { callee: "twice", caller: "level", source: "unit.c:5", isStatic: true },
    ]);
  });

  test("gives each instruction the line that addr2line does", async ({ box }) => {
    const { debug, blocks } = await programOf(box, UNIT, `-gdwarf-${version}`);
    const addresses = blocks.flatMap(({ instructions }) => instructions.map(({ address }) => address));
    const offsets = addresses.map((address) => (address - blocks[0].start).toString(16));
    const judged = await box.binutil("addr2line", "-s", "-e", "unit.o", ...offsets);
    expect(addresses.map((address) => debug.sourceAt(address))).toEqual(judged.match(/unit\.c:\d+/g));
  });
});
