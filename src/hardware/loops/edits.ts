// Makes loops tell the runtime of each turn, so that it can prove one endless. runtime/hardware/loops.c says how.
import type { SourceDeclaration } from "../../header/parse.js";
import { unique } from "../../support/collections.js";
import type { Source, SourceFunction } from "../source/source.js";
import type { Loop } from "./find.js";
import { Reaches, type Surroundings } from "./reach.js";

/** As in loops.c. */
const TRAITS = { hasNoExit: 1, hasCalls: 2, showsWrites: 4, hasSizedLocals: 8 };

export interface WatchedLoop {
  holder: SourceFunction;
  loop: Loop;
  callees: SourceDeclaration[];
  /** Only a mock or a hook could end it. */
  hasNoExit: boolean;
  /** It is there to wait, or to run for ever, as firmware's loops are. */
  waits: boolean;
}

/** The loops that run nothing but watched code. */
export function watchableLoops(source: Source, surroundings: Surroundings): WatchedLoop[] {
  const reaches = new Reaches(source, surroundings);
  // A pragma such as `GCC unroll` must have its loop right after it.
  const afterPragma = new Set(
    source.unit.directives.flatMap(({ text, position }) => (/^#\s*pragma/.test(text) ? position : [])),
  );
  return [...surroundings.watched].flatMap(([holder, found]) =>
    (found?.loops ?? []).flatMap((loop) => {
      const condition = source.tokens
        .slice(loop.beforeCondition + 1, loop.afterCondition)
        .map(({ text }) => text)
        .join("");
      const constant = constantValueOf(condition);
      if (constant === false || loop.hasLabel || afterPragma.has(loop.start)) return [];
      const { isOpen, callees } = reaches.of(holder, loop.start, loop.end);
      if (isOpen) return [];
      const runsForEver = constant === true && !loop.hasJumpOut;
      const hasNoExit = runsForEver && !callees.some(({ neverReturns }) => neverReturns);
      const onlyAsks =
        loop.hasEmptyBody &&
        source.textAt(loop.start) !== "for" &&
        !/\+\+|--|(?<![=!<>])=(?!=)|<<=|>>=/.test(condition);
      return { holder, loop, callees, hasNoExit, waits: runsForEver || onlyAsks };
    }),
  );
}

/** Nothing if it is not plainly a constant. */
function constantValueOf(condition: string): boolean | undefined {
  const bare = condition.replace(/\((_Bool|bool|int)\)|[()]/g, "");
  if (/^(0[uUlL]*|false)$/.test(bare)) return false;
  return /^(|[1-9]\d*[uUlL]*|true|!0|1==1)$/.test(bare) ? true : undefined;
}

/** Which stores the compiled file reports to the runtime. */
export type ShownStores = "all" | "all but to locals" | "too few";

export function addTurns(source: Source, loops: WatchedLoop[], shown: ShownStores): void {
  const showsWrites = shown !== "too few";
  const hasSizedLocals = shown === "all but to locals";
  for (const { holder, loop, callees, hasNoExit } of loops) {
    if (!hasNoExit && !showsWrites) continue;
    const traits =
      (hasNoExit ? TRAITS.hasNoExit : 0) |
      (callees.length > 0 ? TRAITS.hasCalls : 0) |
      (showsWrites ? TRAITS.showsWrites : 0) |
      (hasSizedLocals ? TRAITS.hasSizedLocals : 0);
    const turns = `objmock_turns_${loop.start}`;
    // The compiler reports the stores to a local variable only if its address has gone somewhere.
    const used = showsWrites
      ? unique(loop.locals).filter((name) => source.hasWordBetween(name, loop.start, loop.end))
      : [];
    if (used.length > 0) allowAddresses(source, holder);
    const locals = hasSizedLocals
      ? [...used.map((name) => `&${name}, sizeof ${name}`), "(void *)0"]
      : used.map((name) => `&${name}`);
    const turn = `objmock_loop_turn(${[`&${turns}`, traits, ...locals].join(", ")})`;
    source.insertBefore(loop.start, `{ unsigned long ${turns} = 0;`);
    source.insertAfter(
      loop.beforeCondition,
      loop.afterCondition > loop.beforeCondition + 1 ? `${turn},` : `${turn}, 1`,
    );
    source.insertAfter(loop.end, "}");
  }
}

/** A `register` variable has no address. */
function allowAddresses(source: Source, { open, close }: SourceFunction): void {
  const statement = source.unit.statements.find(({ end }) => end === close + 1);
  for (let position = statement?.start ?? open; position < close; position++)
    if (source.textAt(position) === "register") source.replace(position, "");
}
