// __mocks__.h and __mocks__.c, for a Narmock suite.
import fs from "node:fs";
import path from "node:path";
import { joinLayers, type Layer } from "../../mock/emit/layer.js";
import { writeMocks } from "../../mock/emit/write.js";
import type { Mock } from "../../mock/select/model.js";
import {
  linkNamesOf,
  namedMocks,
  structsOfSources,
  unreachedWarnings,
  wrapFlags,
} from "../../mock/select/named.js";
import { unique } from "../../support/collections.js";
import { readText } from "../../support/files/files.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { readPreprocessed } from "../../toolchain/preprocessed.js";
import type { Warning } from "../../warnings/codes.js";
import { narmockLayer, STATE_PREFIX } from "./layer.js";

const NAME = "__mocks__";
const OWN_FILES = /(^|\/)__mocks__\.[ch]$/;
/** The header has this line, so that `narmock -f` needs no input. */
const FLAGS_COMMENT = /^\/\* Linker flags: (.*) \*\/$/m;

/** In the header that Narmock itself wrote, MOCK(f) is a call of this function. */
const NARMOCK_GETTER = /\b_narmock_get_mock_for_(\w+)/g;

/** `text` is preprocessed. `keptNames` must match a function's whole name. */
export async function writeNarmockMocks(
  { name: inputName, text }: { name: string; text: string },
  outDir: string,
  keptNames: RegExp | undefined,
): Promise<{ mocks: Mock[]; files: string[]; warnings: Warning[] }> {
  const unit = readPreprocessed(text, inputName, OWN_FILES);
  const mocks = namedMocks(mockedNames(unit), [unit]);
  const flagsComment: Layer = {
    header: [`/* Linker flags: ${wrapFlags(linkNamesOf(mocks))} */`],
    source: [],
  };
  const keepsNames = (name: string): boolean => keptNames?.test(name) ?? false;
  const files = await writeMocks(mocks, {
    inputs: { units: [unit], compilation: unit.compilation },
    compiled: [],
    outDir,
    style: testDefinesStruct(unit) ? { privateTypes: "passed-by-value" } : {},
    files: { name: NAME, definesGnuSource: true },
    layer: (spellings) => joinLayers(flagsComment, narmockLayer(spellings, keepsNames)),
  });
  return { mocks, files, warnings: unreachedWarnings(mocks) };
}

/** Empty if nothing has been generated. */
export function narmockLinkerFlags(outDir: string): string {
  const header = path.join(outDir, `${NAME}.h`);
  if (!fs.existsSync(header)) return "";
  const text = readText(header);
  // Make may find the files that Narmock left up to date, and then links those.
  return FLAGS_COMMENT.exec(text)?.[1] ?? wrapFlags(unique(namesInGetters(text)));
}

function namesInGetters(text: string): string[] {
  return [...text.matchAll(NARMOCK_GETTER)].map((match) => match[1]!);
}

function testDefinesStruct(unit: TranslationUnit): boolean {
  const files = new Set(structsOfSources(unit).map(({ file }) => file));
  return mockedNames({ tokens: unit.tokens.filter(({ file }) => files.has(file)) }).length > 0;
}

/** MOCK(f) is still there if the header did not define it yet, and has become our name or Narmock's if it did. */
function mockedNames({ tokens }: Pick<TranslationUnit, "tokens">): string[] {
  // The input is often *.c, which includes the mocks of an earlier run.
  const words = tokens.filter(({ file }) => !file.endsWith(`${NAME}.c`)).map(({ text }) => text);
  return words.flatMap((word, index) => {
    if (word.startsWith(STATE_PREFIX)) return word.slice(STATE_PREFIX.length);
    const isMacroCall = word === "MOCK" && words[index + 1] === "(" && words[index + 3] === ")";
    return isMacroCall ? words[index + 2]! : namesInGetters(word);
  });
}
