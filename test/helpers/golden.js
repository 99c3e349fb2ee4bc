// Golden files show what each emitter writes, so that a review sees a change to it.
// After a change that is meant, run `npx vitest run golden --update`.
import fs from "node:fs";
import { ROOT } from "./toolchains.js";

export const GOLDEN_HEADER = `struct point { int x, y; };
int move(const struct point *to, const char *why);
`;

const SHIPPED = ["runtime", "arch"].flatMap((folder) =>
  fs
    .readdirSync(ROOT + folder, { recursive: true })
    .filter((name) => /\.[ch]$/.test(name))
    .map((name) => ({
      name: `${folder}/${name}`,
      text: fs.readFileSync(`${ROOT}${folder}/${name}`, "utf8").trim(),
    })),
);

/** The files one after another. What they only copy from the runtime is replaced by its name. */
export function generatedText(box, ...names) {
  const whole = names.map((name) => `/* ======== ${name} ======== */\n${box.text(name)}`).join("\n");
  return SHIPPED.reduce(
    (text, { name, text: copied }) => text.replaceAll(copied, `/* [${name}] */`),
    whole,
  ).replaceAll(box.folder, ".");
}
