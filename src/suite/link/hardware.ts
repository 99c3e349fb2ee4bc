// Which parts of runtime/hardware a suite's objects need.
import { Refusal } from "../../support/errors.js";
import type { BuildRecipe, Runtime } from "../model/recipe.js";
import type { Suite } from "../model/suite.js";
import type { BuiltObject } from "../objects/objects.js";

/** Each of the unit's accesses goes through this code, so it is optimised whatever the unit's own level is. */
const FLAGS = ["-O2", "-ffunction-sections", "-fdata-sections", "-fno-omit-frame-pointer"];

export function hardwareRuntime(
  { test }: Suite,
  { firmware }: BuildRecipe,
  objects: BuiltObject[],
): Runtime[] {
  if (!firmware) return [];
  const needed = objects.flatMap((object) => object.needed);
  // The unit was compiled before the test could be preprocessed, and so going by the test's text.
  const unforeseen =
    (needed.includes("objmock_register_at") && !firmware.usesRegisters && "objmock_register_ macros") ||
    (needed.includes("objmock_count_statements") && !firmware.countsAssembly && "objmock_asm_count");
  if (unforeseen)
    throw new Refusal(
      `it uses ${unforeseen} only through a header in another folder`,
      "use one in the test file itself, or move that header beside it",
      test,
    );

  const hooked = objects
    .filter(({ translation }) => translation?.hasHooks)
    .flatMap((object) => object.needed);
  if (
    hooked.length === 0 &&
    !needed.some((name) => /^objmock_(asm_|loop_turn|before_mock|register_at|count_statements)/.test(name))
  )
    return [];
  const flags = [...FLAGS, `-DOBJMOCK_TEST_USES_REGISTERS=${Number(firmware.usesRegisters)}`];
  const atomics = hooked.filter((name) => name.includes("__tsan_atomic"));
  const widths = new Set(atomics.flatMap((name) => /\d+/.exec(name)?.[0] ?? []));
  return [
    { sources: [], platform: ["runtime/hardware/hardware.c"], flags },
    ...(atomics.length > 0
      ? [
          {
            sources: [],
            platform: ["runtime/hardware/atomics.c"],
            flags: [...FLAGS, ...[...widths].sort().map((bits) => `-DOBJMOCK_ATOMIC_${bits}`)],
          },
        ]
      : []),
  ];
}
