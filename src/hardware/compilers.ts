// How to compile a file so that it tells the runtime of each access.
//
// gcc and clang can call a hook before each load and store, for ThreadSanitizer, and can use other hooks for volatile
// ones. runtime/hardware defines those hooks, so the sanitizer's library is not linked.
import type { Toolchain } from "../toolchain/probe.js";

/** From these versions on, the hooks tell a volatile access from another. */
const LEAST_VERSION = 11;

/** Nothing if it can be done. */
export function whyNoHooks({ family, version }: Toolchain, flags: string[]): string | undefined {
  if (version < LEAST_VERSION)
    return `${family} ${version} is too old for that, and ${family} ${LEAST_VERSION} is not`;
  const rival = flags.find((flag) => /^-fsanitize=(.*,)?(thread|memory|hwaddress|dataflow)\b/.test(flag));
  return rival && `that does not work with ${rival}`;
}

export function hookFlags({ family }: Toolchain, flags: string[]): string[] {
  // The driver would refuse a second sanitizer, and link this one's library.
  if (family === "clang") return ["-Xclang", "-fsanitize=thread", "-mllvm", "-tsan-distinguish-volatile=1"];
  const hasAddressSanitizer = flags.some((flag) => /^-fsanitize=(.*,)?(kernel-)?address\b/.test(flag));
  const hasCounters = flags.some((flag) => /^(--coverage|-fprofile-arcs)$/.test(flag));
  return [
    // gcc refuses to have both sanitizers, but runs the one pass of the second if it is asked to.
    hasAddressSanitizer ? "-fenable-tree-tsan0" : "-fsanitize=thread",
    "--param=tsan-distinguish-volatile=1",
    "-Wno-tsan",
    // Plain counters would look like the unit's own state, and so no loop would ever repeat itself.
    ...(hasCounters ? ["-fprofile-update=atomic"] : []),
  ];
}

/** The hooks that tell the unit's accesses from the test's. */
export function isAccessHook(name: string): boolean {
  return /^__tsan_(\w*(read|write)\w+|mem\w+|atomic\d\w+)$/.test(name);
}
