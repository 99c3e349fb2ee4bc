import type { Opened } from "../formats.js";
import { refuseLinkTimeOptimisation } from "../section-roles.js";
import { ObjectEditor } from "./editor.js";
import { Image } from "./image.js";
import { originalOf, writeWithHistory } from "./original.js";
import { readProgram } from "./read-program.js";
import { splitFilesOf } from "./split-files.js";

export function openObject(name: string, file: Buffer): Opened {
  const original = originalOf(file);
  refuseLinkTimeOptimisation(original.object.sections);
  return {
    requests: original.requests,
    async edit(interest) {
      const program = await readProgram(new Image(original.object), interest, splitFilesOf(name));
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
