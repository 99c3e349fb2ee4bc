// What the names of sections tell, in objects and in assembly alike.
import { Refusal } from "../../support/errors.js";

/** Tables that describe code, but that hold no pointer by which it is entered. */
export function describesCode({ name }: { name: string }): boolean {
  return /^(\.eh_frame|\.sframe|\.ARM\.ex|\.gcc_except_table|__mcount_loc|__patchable_function_entries|\.?xray_)/.test(
    name,
  );
}

/** The C library runs these functions before `main` and after it, when no test is in control. */
export function isStartupTable({ name }: { name: string }): boolean {
  return /^\.(preinit_array|init_array|fini_array|ctors|dtors)/.test(name);
}

/** The linker joins the pieces of `.init` into one function, which would run on into code that we append. */
export function canGrow({ name }: { name: string }): boolean {
  return !/^\.(init|fini)$/.test(name);
}

/** The section number that stands for a section of our own. */
export const OWN_SECTION = -1;

/** Read-only once the loader has filled it in. On a board it goes with the other `.data.*` sections. */
export const POINTER_SECTION = ".data.rel.ro.objmock";

/** The linker would compile such an object again from its intermediate code, and ignore what we changed. */
export function refuseLinkTimeOptimisation(sections: { name: string }[]): void {
  if (sections.some(({ name }) => name.startsWith(".gnu.lto_") || name === ".llvm.lto")) {
    throw new Refusal(
      "it was compiled for link-time optimisation, so its calls are not final",
      "compile it with -fno-lto",
    );
  }
}
