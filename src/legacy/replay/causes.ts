// Guesses why a call could not be replayed, from what a trace is known to lack.
import { isVoid, underlying } from "../../header/types.js";
import { parametersOf } from "../boundary.js";
import { type Field, isText } from "../shapes.js";
import type { IncomingCall } from "./trace.js";

export function likelyCauseOf({ crossing, outgoing }: IncomingCall): string | undefined {
  const scanner = outgoing.find(
    ({ crossing: { name, type } }) => type.variadic && /scanf|ioctl|ctl$/.test(name),
  );
  if (scanner) return `the trace lacks what ${scanner.crossing.name} wrote through its variable arguments`;
  const unmeasured = parametersOf(crossing).find(isUnmeasured);
  if (unmeasured)
    return `nothing says how much data ${unmeasured.label} points at, so the trace may lack some`;
  const callback = parametersOf(crossing).find(({ shape }) => shape.callee);
  return callback && `if ${callback.label} is handed on, as to qsort, the trace lacks its calls`;
}

function isUnmeasured({ shape, lengths, usage }: Field): boolean {
  const pointer = underlying(shape.type);
  if (pointer.kind !== "pointer" || isText(shape) || lengths.length > 0 || usage.count) return false;
  return usage.isList || isVoid(pointer.target) || shape.inner?.size === 1;
}
