import type { ElfObject } from "../../elf/model.js";
import { Refusal } from "../../errors.js";
import type { Opened } from "../formats.js";
import { ObjectEditor } from "./editor.js";
import { Image } from "./image.js";
import { originalOf, writeWithHistory } from "./original.js";
import { readProgram } from "./read-program.js";

export function openObject(file: Buffer): Opened {
  const original = originalOf(file);
  refuseLinkTimeOptimisation(original.object);
  return {
    requests: original.requests,
    async edit(entryNames) {
      const program = await readProgram(new Image(original.object), entryNames);
      const editor = new ObjectEditor(program);
      return {
        program,
        editor,
        write(requests) {
          if (!editor.hasChanges) return file;
          editor.finish();
          return writeWithHistory(original, requests) ?? file;
        },
      };
    },
  };
}

/** The linker would compile such an object again from its intermediate code, and ignore what we changed. */
function refuseLinkTimeOptimisation({ sections }: ElfObject): void {
  if (sections.some(({ name }) => name.startsWith(".gnu.lto_") || name === ".llvm.lto")) {
    throw new Refusal(
      "it was compiled for link-time optimisation, so its calls are not final",
      "compile it with -fno-lto",
    );
  }
}
