// Where a suite's code runs, and what its test asks of the hardware.
import { whyNoHooks } from "../../hardware/compilers.js";
import { Refusal } from "../../support/errors.js";
import { parseFlags, valuesOf } from "../../toolchain/flags/flags.js";
import { INCLUDE_FOLDERS } from "../../toolchain/flags/table.js";
import type { BuildRecipe, Firmware } from "../model/recipe.js";
import type { Platform, Suite } from "../model/suite.js";
import { TestText } from "../plan/test-text.js";

export function firmwareOf(
  suite: Suite,
  { toolchain, testFlags, unitFlags }: BuildRecipe,
  { board }: Platform,
): Firmware {
  const folders = valuesOf(parseFlags(testFlags), ...INCLUDE_FOLDERS);
  const { code } = new TestText(suite.test, folders, suite.unit);
  const [registerMacro] = /\bobjmock_register_\w+/.exec(code) ?? [];
  const [countMacro] = /\bobjmock_asm_count\b/.exec(code) ?? [];
  const place = board ? "emulator" : toolchain.isUnix ? "host" : "board";

  if (place === "board" && (registerMacro ?? countMacro))
    throw new Refusal(
      `it uses ${registerMacro ?? countMacro}, which does not work on a board of your own`,
      "run it on the host, or with --target",
      suite.test,
    );
  const obstacle = registerMacro && whyNoHooks(toolchain, unitFlags);
  if (obstacle)
    throw new Refusal(
      `it uses ${registerMacro}, but ${obstacle}`,
      "run it with another compiler or other flags",
      suite.test,
    );
  return { place, usesRegisters: registerMacro !== undefined, countsAssembly: countMacro !== undefined };
}
