// What the mocks of `objmock test` have that others do not.
import { block, ifStatement, lines } from "../../mock/emit/c-text.js";
import type { Layer } from "../../mock/emit/layer.js";
import { mayDoMore } from "../../mock/emit/mock.js";
import type { Spelling } from "../../mock/emit/spelling.js";
import { isTranslationUnit, type Prototype } from "../../mock/select/model.js";

/** A test's fakes are put in place at each reset, also at one that the test asks for. */
export const USE_FAKES: Layer = {
  header: [],
  source: ["void objmock_use_fakes(void) __attribute__((__weak__));"],
  atReset: ["if (objmock_use_fakes)\n    objmock_use_fakes();"],
};

const HARMLESS_IN_LIBC =
  /^((m|c|re)alloc|free|aligned_alloc|posix_memalign|mem[a-z]+|str[a-z]+|v?sn?printf)$/;

/** No test has a say yet when the unit's constructors run, and a stub's NULL would crash them. */
export function realBeforeMain(mocks: Spelling[]): Layer {
  const harmless = mocks.filter(({ name, prototype }) => HARMLESS_IN_LIBC.test(name) && isSystems(prototype));
  if (harmless.length === 0) return { header: [], source: [] };
  const head = "static __attribute__((__constructor__(101))) void objmock_serve_constructors(void)";
  const statements = harmless.map(({ name }) => `objmock.${name}.func = objmock_real(${name});`);
  return { header: [], source: [lines(head, block(statements))] };
}

function isSystems({ declaration: { name }, origin }: Prototype): boolean {
  return isTranslationUnit(origin) && origin.declarations.get(name)?.token.inclusion.isSystem === true;
}
/** What runtime/hardware/loops.c needs of the mocks. `calledForEver` are the functions that loops without an exit call. */
export function loopsLayer(mocks: Spelling[], calledForEver: string[]): Layer {
  const conditions = mocks.filter(({ name }) => calledForEver.includes(name)).map(mayDoMore);
  const source = [
    lines("int objmock_mocks_may_end_loops(void)", block(`return ${conditions.join("\n    || ") || "0"};`)),
    lines(
      "void objmock_leave_loop(void)",
      block(ifStatement("objmock_landing", 'objmock_never_return("an endless loop");')),
    ),
  ];
  return { header: [], source };
}
