import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Gives `work` an empty folder, and removes that afterwards, however it ends. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "objmock-"));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
