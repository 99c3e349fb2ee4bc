import { loadV8 } from "./late-modules.js";
import { isOwnProcess } from "./signals.js";

/** How much of a function V8 runs before it optimises that. */
const BUDGET = { usual: 67_584, raised: 4_000_000 };

/**
 * V8 optimises in the background, where it takes a core from the compiler, and Node waits for it before it exits.
 * In a short run that costs more than it gains, so only what runs for long is still optimised.
 */
export function optimiseLater(): void {
  // Other versions have other flags.
  if (!isOwnProcess() || !process.versions.v8.startsWith("11.3.")) return;
  const { setFlagsFromString } = loadV8();
  setFlagsFromString(`--interrupt-budget=${BUDGET.raised}`);
  // Bytecode that is cached on exit must have the flags that the next run starts with.
  process.prependListener("exit", () => setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`));
}
