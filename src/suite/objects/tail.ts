import path from "node:path";
import { lines } from "../../mock/emit/c-text.js";
import { writeIfChanged } from "../../support/files/files.js";

/**
 * Writes `text` to be compiled after a source of the user's, and returns the files, the one to compile first.
 * The text goes in a system header, so that the user's warnings and -Werror do not apply to it.
 */
export function writeTail(
  folder: string,
  name: string,
  text: string,
  extension = ".c",
): [source: string, header: string] {
  const [source, header] = [path.join(folder, name + extension), path.join(folder, `${name}.h`)];
  const quiet = ["pragmas", "pedantic", "deprecated-declarations"].map(
    (warning) => `#pragma GCC diagnostic ignored "-W${warning}"`,
  );
  writeIfChanged(header, lines("#pragma GCC system_header", quiet, text, ""));
  writeIfChanged(source, `#include "${name}.h"\n`);
  return [source, header];
}
