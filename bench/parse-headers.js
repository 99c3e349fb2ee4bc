// Counts how many of the headers under a folder objmock reads, of those that the compiler accepts alone.
// Usage: node bench/parse-headers.js /usr/include [CC FLAGS...]
import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { listDeclarations } from "../dist/index.mjs";

const [folder, cc = "gcc", ...cflags] = process.argv.slice(2);
const headers = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".h"));
const counts = { headers: headers.length, accepted: 0, read: 0 };

async function work() {
  for (let name = headers.pop(); name; name = headers.pop()) {
    const header = path.resolve(folder, name);
    const compile = promisify(execFile)(cc, [
      ...cflags,
      "-w",
      "-fmax-errors=1",
      "-fsyntax-only",
      "-include",
      header,
      "-xc",
      "/dev/null",
    ]);
    if (!(await compile.catch(() => false))) continue;
    counts.accepted++;
    const { warnings } = await listDeclarations([header], { cc, cflags }).catch((error) => ({
      warnings: [error],
    }));
    if (warnings.length === 0) counts.read++;
    else console.log(`${header}: ${warnings[0].file}: ${warnings[0].message}`);
  }
}

await Promise.all(os.cpus().map(work));
console.log(counts);
process.exitCode = counts.read === counts.accepted ? 0 : 1;
