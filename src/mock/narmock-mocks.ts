// __mocks__.h and __mocks__.c, for a Narmock suite.
import fs from "node:fs";
import path from "node:path";
import { readPreprocessed } from "../header/preprocessed.js";
import { joinLayers } from "./api/layer.js";
import { narmockLayer, STATE_PREFIX } from "./api/narmock.js";
import { namedMocks, wrapFlags } from "./named-mocks.js";
import { writeMocks } from "./write.js";

const NAME = "__mocks__";

/** `text` is preprocessed. `keptNames` must match a function's whole name. */
export async function writeNarmockMocks(
  { name: inputName, text }: { name: string; text: string },
  outDir: string,
  keptNames: RegExp | undefined,
): Promise<void> {
  const unit = readPreprocessed(text, inputName, /(^|\/)__mocks__\.[ch]$/);
  // MOCK(f) is still there if the header did not define it yet, and has become the state's name if it did.
  const tokens = unit.tokens.filter(({ file }) => !file.endsWith(`${NAME}.c`));
  const names = tokens.flatMap(({ text: word }, index) => {
    if (word.startsWith(STATE_PREFIX)) return word.slice(STATE_PREFIX.length);
    return word === "MOCK" && tokens[index + 1]?.text === "(" && tokens[index + 3]?.text === ")"
      ? tokens[index + 2]!.text
      : [];
  });
  const mocks = namedMocks(names, [unit]);
  await writeMocks(mocks, {
    inputs: { units: [unit], compilation: unit.compilation },
    compiled: [],
    outDir,
    files: { name: NAME, definesGnuSource: true },
    layer: (spellings) =>
      joinLayers(
        { header: [`/* Linker flags: ${wrapFlags(mocks)} */`], source: [] },
        narmockLayer(spellings, (name) => keptNames?.test(name) ?? false),
      ),
  });
}

/** Empty if nothing has been generated. */
export function narmockLinkerFlags(outDir: string): string {
  const header = path.join(outDir, `${NAME}.h`);
  return (
    (fs.existsSync(header) && /^\/\* Linker flags: (.*) \*\/$/m.exec(fs.readFileSync(header, "utf8"))?.[1]) ||
    ""
  );
}
