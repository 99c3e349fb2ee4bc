// Programs that call mocks from several threads.
import { fixture } from "./toolchains.js";

export const HEADER = fixture("threads/calls.h");
export const CLEAN = { status: 0, stdout: "ok\n", stderr: "" };

/** Builds a program of the fixture and the mocks. It prints "ok" if all its checks hold. */
export async function run(box, name, mocks, flags) {
  const includes = ["-I.", "-Imocks", `-I${fixture("threads")}`];
  await box.must(["gcc", "-g", "-pthread", ...includes, ...flags, fixture(`threads/${name}.c`), ...mocks]);
  // ThreadSanitizer cannot start where addresses are very random.
  return box.try(["setarch", "-R", "./a.out"], { timeout: 60_000 });
}

/** Many calls show a lost one. ThreadSanitizer needs only a few to see a race. */
export const BUILDS = [
  ["-O2", "-DROUNDS=20000"],
  ["-fsanitize=thread", "-DROUNDS=300"],
];
