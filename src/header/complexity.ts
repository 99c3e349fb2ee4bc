// Types are printed and compared by recursion, and a few lines of C can define one that is endlessly
// deep or doubles at each step. So the parser measures each type, and lets no such one through.
import { remembered } from "../support/collections.js";
import { LIMITS } from "../support/limits.js";
import { checkNesting, SyntaxProblem } from "./cursor.js";
import { type CType, type TagDefinition, underlying } from "./types.js";

interface Complexity {
  /** Through pointers, arrays, functions, typedefs and members. */
  depth: number;
  /** How many types its spelling has in it. */
  spelled: number;
  /** How many values it holds, with those of its members. An array counts as one element. */
  values: number;
}

const SIMPLE: Complexity = { depth: 1, spelled: 1, values: 1 };
const known = new WeakMap<CType | TagDefinition, Complexity>();

export function checkComplexity(type: CType): CType {
  const { depth, spelled, values } = measure(type, 1);
  checkNesting(depth);
  if (spelled > LIMITS.typeParts) throw new SyntaxProblem(`its type has more than ${LIMITS.typeParts} parts`);
  if (values > LIMITS.members) throw new SyntaxProblem(`its type has more than ${LIMITS.members} members`);
  return type;
}

/** `level` counts the types around this one, to stop before the stack runs out. */
function measure(type: CType, level: number): Complexity {
  if (type.kind === "basic") return SIMPLE;
  checkNesting(level);
  if (type.kind === "tagged") return measureMembers(type.definition, level);
  return remembered(known, type, () => {
    if (type.kind === "function") {
      const parts = [type.result, ...type.parameters.map((parameter) => parameter.type)];
      return { ...around(parts, level), values: 1 };
    }
    if (type.kind === "array") return around([type.element], level);
    if (type.kind === "typedef") return { ...around([type.target], level), spelled: 1 };
    // Nothing follows a pointer into a struct, whose members may lead back here.
    return underlying(type.target).kind === "tagged"
      ? SIMPLE
      : { ...around([type.target], level), values: 1 };
  });
}

function measureMembers(definition: TagDefinition, level: number): Complexity {
  const { members } = definition;
  if (!members) return SIMPLE;
  return remembered(known, definition, () => {
    // A member may be a pointer to a function that takes this very struct.
    known.set(definition, SIMPLE);
    const types = members.map(({ type }) => type);
    return { ...around(types, level), spelled: 1 };
  });
}

function around(parts: CType[], level: number): Complexity {
  const whole = { depth: 1, spelled: 1, values: 0 };
  for (const part of parts) {
    const { depth, spelled, values } = measure(part, level + 1);
    whole.depth = Math.max(whole.depth, depth + 1);
    whole.spelled += spelled;
    whole.values += values;
  }
  return whole;
}
