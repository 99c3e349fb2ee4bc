// Two runs that built in one folder at once could each link the other's objects.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { makeFolder, systemRefusal } from "../../support/files/files.js";
import { isRunningHere, processName } from "../../support/files/temporary-files.js";

const POLL_MILLISECONDS = 50;
/** The holder renews its lock, so that a later process with the same number is not taken for it. */
const SECONDS = { toRenew: 5, untilAbandoned: 120, toWriteName: 1 };

/** Waits until no other run builds in `folder`. */
export async function withBuildLock<T>(folder: string, build: () => Promise<T>): Promise<T> {
  makeFolder(folder);
  const lock = path.join(folder, "lock");
  while (!tryToTake(lock)) await sleep(POLL_MILLISECONDS);
  const renewal = setInterval(
    () => fs.utimes(lock, new Date(), new Date(), () => undefined),
    1000 * SECONDS.toRenew,
  );
  try {
    return await build();
  } finally {
    clearInterval(renewal);
    fs.rmSync(lock, { force: true });
  }
}

function tryToTake(lock: string): boolean {
  try {
    if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
    fs.writeFileSync(lock, processName(), { flag: "wx" });
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EEXIST") return false;
    // Either the holder has just let go, or the whole folder was removed.
    if (code === "ENOENT") makeFolder(path.dirname(lock));
    else throw systemRefusal("write", lock, error);
    return false;
  }
}

function isAbandoned(lock: string): boolean {
  const stats = fs.statSync(lock, { throwIfNoEntry: false });
  if (!stats) return false;
  const seconds = (Date.now() - stats.mtimeMs) / 1000;
  const holder = fs.readFileSync(lock, "utf8");
  return holder === ""
    ? seconds > SECONDS.toWriteName
    : seconds > SECONDS.untilAbandoned || !isRunningHere(holder);
}
