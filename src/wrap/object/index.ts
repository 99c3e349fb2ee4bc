import { refuseLinkTimeOptimisation } from "../../analysis/program/section-roles.js";
import type { Opened } from "../plan/editor.js";
import { ObjectEditor } from "./editor.js";
import { originalOf, writeWithHistory } from "./original.js";
import { Image } from "./read/image.js";
import { readProgram } from "./read/read-program.js";
import { splitFilesOf } from "./read/split-files.js";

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
