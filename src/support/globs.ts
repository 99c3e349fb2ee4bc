import picomatch from "picomatch/posix.js";

/** A test for names that match any of the shell-style patterns. */
export function matcher(globs: readonly string[]): (name: string) => boolean {
  if (globs.includes("*")) return () => true;
  const matches = picomatch(
    globs.filter((glob) => glob !== ""),
    { dot: true, posix: true, nonegate: true },
  );
  return (name) => matches(name);
}
