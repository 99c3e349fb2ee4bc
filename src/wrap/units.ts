// A file is one unit of code, or an archive of them.
import { isArchive, readArchive, writeArchive } from "../elf/archive.js";
import { isElf } from "../elf/headers.js";
import { aboutFile } from "../support/errors.js";
import { open, refuseForeignFormat } from "./formats.js";
import type { Opened } from "./plan/editor.js";

/** Gets a unit's name for messages, such as `lib.a(pump.o)`, and returns its new content, if it has any. */
type Visitor = (name: string, opened: Opened, bytes: Buffer) => Promise<Buffer | undefined>;

/** Returns the new content of the file, which is `bytes` itself if no unit changed. */
export async function visitUnits(
  file: string,
  bytes: Buffer,
  arch: string | undefined,
  visit: Visitor,
): Promise<Buffer> {
  if (!isArchive(bytes))
    return aboutFile(file, async () => (await visit(file, open(file, bytes, arch), bytes)) ?? bytes);

  const archive = await aboutFile(file, () => readArchive(bytes));
  let hasChanged = false;
  for (const member of archive.members) {
    const name = `${file}(${member.name})`;
    const data = await aboutFile(name, () => {
      refuseForeignFormat(member.data);
      // Other members, such as notes, hold no calls and are carried over.
      return isElf(member.data) ? visit(name, open(name, member.data), member.data) : undefined;
    });
    hasChanged ||= data !== undefined && data !== member.data;
    member.data = data ?? member.data;
  }
  return hasChanged ? writeArchive(archive) : bytes;
}
