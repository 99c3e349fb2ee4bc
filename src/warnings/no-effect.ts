// An option that can have no effect gets a warning, since its user believes that it does something.
import { matcher } from "../support/globs.js";
import { probablyMeant } from "../support/typos.js";
import type { Warning } from "./codes.js";

/** `option` is as the user wrote it, with any value. */
export function idleOption(option: string, reason: string, remedy = "leave it out"): Warning {
  return { code: "no-effect", file: "objmock", message: `${option} has no effect: ${reason}`, remedy };
}

/** A warning for each of the option's globs that matches none of `names`, which are each a `noun`. */
export function unmatchedGlobs(option: string, globs: string[], names: string[], noun: string): Warning[] {
  return globs
    .filter((glob) => !names.some(matcher([glob])))
    .map((glob) => {
      const meant = probablyMeant(glob, names);
      const remedy = meant ? `did you mean ${meant}?` : "check its spelling, or leave it out";
      return idleOption(`${option} ${glob}`, `it matches no ${noun}`, remedy);
    });
}
