// Properties that hold for any input. For other inputs than these: PROPERTY_SEED=7 npx vitest run properties
import fc from "fast-check";
import { expect } from "vitest";
import { readObject } from "../../src/elf/read.ts";
import { writeObject } from "../../src/elf/write.ts";
import { parseUnit } from "../../src/header/parse.ts";
import { declare } from "../../src/header/print.ts";
import { tokenize } from "../../src/header/tokens.ts";
import { basic, functionType, pointerTo } from "../../src/header/types.ts";
import { wrapFile } from "../../src/index.ts";
import { AARCH64, CLANG, CORTEX_M0, GCC, I386, RISCV64 } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const seed = Number(process.env.PROPERTY_SEED ?? 1);

/** Functions f0, f1, ... of any linkage and section, which call each other in any way. */
const programs = fc
  .array(
    fc.record({
      storage: fc.constantFrom(
        "",
        "static",
        "__attribute__((weak))",
        '__attribute__((visibility("hidden")))',
      ),
      section: fc.constantFrom("", '__attribute__((section(".text.other")))'),
      body: fc.constantFrom(
        "return x;",
        "return F(x);",
        "return x ? F(x - 1) + outside(x) : 0;",
        "return hook == F;",
      ),
      callee: fc.nat(),
    }),
    { minLength: 1, maxLength: 8 },
  )
  .map((functions) => {
    const heads = functions.map(
      ({ storage, section }, index) => `${storage} ${section} int f${index}(int x)`,
    );
    const bodies = functions.map(({ body, callee }) => body.replace("F", `f${callee % functions.length}`));
    return [
      "int outside(int), (*hook)(int);",
      ...heads.map((head) => `${head};`),
      ...heads.map((head, index) => `${head} { ${bodies[index]} }`),
      `int (*table[])(int) = {${heads.map((_, index) => `f${index}`)}};`,
    ].join("\n");
  });
const flags = fc.subarray(["-Os", "-g", "-fPIC", "-ffunction-sections", "-fno-inline"]);

test("an object that is read and written keeps its meaning", async ({ box }) => {
  const targets = fc.constantFrom("x86_64", "i686", "armebv7", "powerpc64", "riscv32", "aarch64");
  const meaning = (file) =>
    box.must(["llvm-objdump", "--section-headers", "--syms", "--reloc", "--full-contents", file]);
  const property = fc.asyncProperty(programs, targets, flags, async (source, target, chosen) => {
    await box.use(CLANG).compile("unit.c", source, [`--target=${target}-linux-gnu`, ...chosen]);
    const before = await meaning("unit.o");
    box.write("unit.o", writeObject(readObject(box.bytes("unit.o"))));
    expect(await meaning("unit.o")).toBe(before);
  });
  await fc.assert(property, { seed, numRuns: 25 });
});

test("a second wrap changes nothing", async ({ box }) => {
  const toolchains = fc.constantFrom(GCC, CLANG, CORTEX_M0, AARCH64, RISCV64, I386);
  const options = fc.record({
    symbols: fc.option(fc.subarray(["f0", "f1=other", "f[2-5]", "outside"]), { nil: undefined }),
    expose: fc.subarray(["f0", "f3"]),
    rename: fc.subarray(["f2=renamed"]),
    pointers: fc.boolean(),
  });
  const forms = fc.constantFrom("o", "s");
  const isStable = async (source, toolchain, chosen, form, given) => {
    const file = await box.use(toolchain).compile("unit.c", source, chosen, form);
    await wrapFile(box.path(file), given);
    const once = box.bytes(file);
    expect((await wrapFile(box.path(file), given)).changed).toBe(false);
    expect(box.bytes(file).equals(once)).toBe(true);
  };
  await fc.assert(fc.asyncProperty(programs, toolchains, flags, forms, options, isStable), {
    seed,
    numRuns: 60,
  });
});

const qualifiers = fc.subarray(["const", "volatile"]);
const qualifiedBy = (type, list) => ({ ...type, qualifiers: list });

/** C has no arrays of functions, and no functions that return either. */
const types = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 6 }, tie("basic"), tie("pointer")),
  object: fc.oneof({ maxDepth: 6 }, tie("value"), tie("array")),
  any: fc.oneof({ maxDepth: 6 }, tie("object"), tie("function")),
  basic: fc
    .tuple(fc.constantFrom("int", "unsigned char", "long double", "_Bool"), qualifiers)
    .map(([name, list]) => qualifiedBy(basic(name), list)),
  pointer: fc.tuple(tie("any"), qualifiers).map(([target, list]) => qualifiedBy(pointerTo(target), list)),
  array: fc
    .tuple(tie("object"), fc.integer({ min: 1, max: 9 }))
    .map(([element, length]) => ({ kind: "array", element, length: String(length), qualifiers: [] })),
  function: fc
    .tuple(tie("value"), fc.array(fc.tuple(tie("any"), fc.boolean()), { maxLength: 3 }), fc.boolean())
    .map(([result, parameters, variadic]) => {
      const named = parameters.map(([type, isNamed], index) => ({
        name: isNamed ? `p${index}` : undefined,
        type,
      }));
      return { ...functionType(result, named), variadic: variadic && named.length > 0 };
    }),
})).any;

test("a printed declaration parses to the same type", { tags: ["quick"] }, () => {
  const property = fc.property(types, (type) => {
    const unit = parseUnit(tokenize(`extern ${declare(type, "name")};`, "printed.c"));
    expect(unit.declarations.get("name").type).toEqual(type);
  });
  fc.assert(property, { seed, numRuns: 1000 });
});
