import fs from "node:fs";
import path from "node:path";

const FILE = "THIRD_PARTY_NOTICES.md";
const INTRODUCTION = `# Third-party notices

The files in \`dist/\` bundle the packages below. \`npm run build\` writes this list.

capstone-wasm is not bundled: npm installs it beside objmock. It is a build of the
[Capstone](https://www.capstone-engine.org) disassembler, which has a BSD licence.`;

/** Writes the licence of every package that the bundle's input files belong to. */
export function writeNotices(inputs) {
  const folders = new Set(
    inputs.flatMap((file) => /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(file)?.[1] ?? []),
  );
  const namesByLicence = new Map();
  for (const folder of [...folders].sort()) {
    const { name } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const licence = licenceOf(folder).replaceAll("\r", "").trim();
    namesByLicence.set(licence, new Set(namesByLicence.get(licence)).add(name));
  }
  const sections = [...namesByLicence].map(
    ([licence, names]) => `## ${[...names].join(", ")}\n\n\`\`\`\n${licence}\n\`\`\``,
  );
  const text = `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
  if (!fs.existsSync(FILE) || fs.readFileSync(FILE, "utf8") !== text) fs.writeFileSync(FILE, text);
}

/** Some packages have it only at the end of their README. */
function licenceOf(folder) {
  const files = fs.readdirSync(folder).sort();
  const read = (pattern) => {
    const file = files.find((name) => pattern.test(name));
    return file && fs.readFileSync(path.join(folder, file), "utf8");
  };
  const licence = read(/^licen[cs]e/i) ?? read(/^readme/i)?.split(/^#+ licen[cs]e$/im)[1];
  if (!licence) throw new Error(`${folder} has no licence text, so it cannot be bundled`);
  return licence;
}
