// The folders and files that `:paths:` and `:files:` stand for.
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { unique } from "../../../support/collections.js";
import { realPath, shortPath } from "../../../support/files/paths.js";
import type { Warn } from "../../../warnings/codes.js";
import type { Setting } from "../settings/setting.js";

/** `d/**` is a folder with all below it, and `d/*` one with its children. */
export function foldersOf(setting: Setting, warn: Warn): string[] {
  return adjusted([], setting, (glob, item) => {
    const patterns = [glob, glob.replace(/\/\*+$/, "")];
    const found = matching(patterns, "folders");
    if (found.length === 0 && !item.text()!.startsWith("-:"))
      warn({
        code: "missing-file",
        file: item.place,
        message: `${glob} is no folder`,
        remedy: "check the path",
      });
    return found;
  });
}

/** The sources in those folders, with what the setting adds or takes away. */
export function sourcesIn(
  folders: string[],
  isWanted: (name: string) => boolean,
  changes: Setting,
): string[] {
  const found = folders.flatMap((folder) =>
    entriesOf(folder, "files").filter((file) => isWanted(path.basename(file))),
  );
  return adjusted(found, changes, (glob) => matching([glob], "files"));
}

/** An entry with `-:` subtracts, wherever it stands. */
function adjusted(
  start: string[],
  setting: Setting,
  expand: (glob: string, item: Setting) => string[],
): string[] {
  const named = (isSubtracted: boolean): string[] =>
    setting
      .items()
      .filter((item) => item.text()!.startsWith("-:") === isSubtracted)
      .flatMap((item) =>
        expand(
          path
            .normalize(
              item
                .text()!
                .replace(/^[-+]:\s*/, "")
                .replaceAll("\\", "/"),
            )
            .replace(/(?<=.)\/$/, ""),
          item,
        ),
      );
  const subtracted = new Set(named(true).map(shortPath));
  return unique([...start, ...named(false)].map(shortPath)).filter((file) => !subtracted.has(file));
}

function matching(globs: string[], kind: "files" | "folders"): string[] {
  const parts = globs[0]!.split("/");
  const firstWild = parts.findIndex((part) => /[*?[{]/.test(part));
  if (firstWild < 0 || fs.existsSync(globs[0]!)) return isOfKind(globs[0]!, kind) ? [globs[0]!] : [];
  const base = parts.slice(0, firstWild).join("/") || ".";
  const depth = globs[0]!.includes("**") ? Infinity : parts.length - firstWild;
  const isMatch = picomatch(globs.map((glob) => glob.split("/").slice(firstWild).join("/")).filter(Boolean));
  const folders = isOfKind(base, "folders") ? below(base, depth, new Set()) : [];
  const candidates = kind === "folders" ? folders : folders.flatMap((folder) => entriesOf(folder, "files"));
  return candidates.filter((one) =>
    one === base ? /^\*+$/.test(parts.slice(firstWild).join("/")) : isMatch(path.relative(base, one)),
  );
}

/** `seen` ends a circle of links. */
function below(folder: string, depth: number, seen: Set<string>): string[] {
  if (seen.has(realPath(folder))) return [];
  seen.add(realPath(folder));
  const children = depth > 0 ? entriesOf(folder, "folders") : [];
  return [folder, ...children.flatMap((child) => below(child, depth - 1, seen))];
}

function entriesOf(folder: string, kind: "files" | "folders"): string[] {
  const names = fs.readdirSync(folder).filter((name) => !name.startsWith("."));
  return names
    .sort()
    .map((name) => path.join(folder, name))
    .filter((file) => isOfKind(file, kind));
}

function isOfKind(file: string, kind: "files" | "folders"): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory() === (kind === "folders");
}
