import { EVERYTHING } from "../../src/analysis/program/program.ts";
import { open } from "../../src/wrap/formats.ts";

/** Compiles `source`, and reads the result as the analysis sees it. */
export async function programOf(box, source, flags, form = "o") {
  const file = await box.compile("unit.c", source, flags, form);
  return (await open(box.path(file), box.bytes(file)).edit(EVERYTHING)).program;
}
