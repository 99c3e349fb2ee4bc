// Which symbols nothing defines. Only the linker knows what its libraries and scripts have, so it gets a trial.
import fs from "node:fs";
import path from "node:path";
import { isSupportCall } from "../../mock/select/library-calls.js";
import { asArgument, type CompilerRun, runCompiler } from "../../toolchain/compiler.js";
import { IN_ENGLISH } from "../../toolchain/probe.js";
import { flagsForLink } from "../link/link.js";
import { undefinedIn } from "../link/make-program.js";
import type { BuiltObject } from "../objects/objects.js";
import type { CppJob } from "./job.js";

/** What the runtime has, and the C++ library: all of `std`, type information's own classes, new and delete. */
const SURELY_THERE =
  /^(objmock_|__(wrap|real|start|stop)_|__dso_handle|_GLOBAL_OFFSET|_Z(T[VIST])?N?K?(S[tsaoid]|10__cxxabi|9__gnu_cxx)|_ZTI[a-zP]|_Z(n[wa]|d[la]))/;

const IN_ANY_LIBC =
  /^(mem(cpy|move|set|cmp|chr)|str(len|n?cmp)|[mc]alloc|free|abort|(sn)?printf|__assert_fail)$/;

/** `symbols` are needed by `object` or by a further source. */
export async function lackingAmong(symbols: string[], object: BuiltObject, job: CppJob): Promise<string[]> {
  const { builder, suite, recipe, others } = job;
  const objects = [object, ...others];
  const defined = new Set(objects.flatMap((one) => one.defined));
  const open = symbols.filter(
    (name) => !SURELY_THERE.test(name) && !isSupportCall(name) && !defined.has(name),
  );
  if (open.every((name) => IN_ANY_LIBC.test(name))) return [];

  const { before, after } = flagsForLink(suite, recipe);
  const output = path.join(suite.folder, "trial");
  const link = (...more: string[]): Promise<CompilerRun> =>
    runCompiler(
      [
        ...builder.compiler,
        ...before,
        ...objects.map((one) => asArgument(one.object)),
        ...after,
        ...["-Wl,--no-gc-sections,-z,muldefs", ...more, "-o", asArgument(output)],
      ],
      { environment: IN_ENGLISH },
    );
  const first = await link();
  const { stderr } = /-error-limit=0/.test(first.stderr) ? await link("-Wl,--error-limit=0") : first;
  fs.rmSync(output, { force: true });
  const missing = undefinedIn(stderr);
  return open.filter((name) => missing.has(name));
}
