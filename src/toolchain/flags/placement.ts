import type { Flag } from "./flags.js";

/** Code that is not position-independent needs a link that says so, where the compiler's default is PIE. */
export function placementFor(flags: Flag[]): string[] {
  const last = flags.findLast(({ name }) => /^-f(no-)?pi[ce]$/i.test(name));
  const isSaid = flags.some(({ name }) => /^-((no-)?pie|static.*)$/.test(name));
  return last?.name.startsWith("-fno-") && !isSaid ? ["-no-pie"] : [];
}
