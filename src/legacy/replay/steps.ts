// Turns each recorded call into the statements that repeat and check it.
import { declare } from "../../header/print.js";
import { underlying } from "../../header/types.js";
import { type Boundary, parametersOf, resultFieldOf } from "../boundary.js";
import { type Field, isText, pointsAtConstant } from "../shapes.js";
import { Checks } from "./checks.js";
import { Inputs } from "./inputs.js";
import { allocationBy, Region } from "./memory.js";
import type { Outgoing } from "./outgoing.js";
import { CannotReplay, type Choices, type Script, type Step } from "./script.js";
import type { Block, IncomingCall, Snapshot } from "./trace.js";
import { addressOf, leafOf, textIn } from "./values.js";

export interface Setting {
  boundary: Boundary;
  outgoing: Outgoing;
  choices: Choices;
  /** Gets the parameters whose data the unit may only write, as `Choices` names them. */
  mayBeOutput: Set<string>;
}

const MOST_TITLE_WORDS = 4;

export function stepFor(call: IncomingCall, script: Script, setting: Setting): Step {
  const { crossing, before, after } = call;
  const { outgoing, choices } = setting;
  const last = call.outgoing.at(-1);
  const endsProgram = !after && !last?.after && last?.crossing.declaration?.neverReturns;
  if (!after && !endsProgram) throw new CannotReplay("it never returned");
  if (crossing.type.variadic) throw new CannotReplay("its variable arguments are not recorded");
  script.statements = [];

  const withInputs = <T>(key: string, mayBeWritten: boolean, use: (inputs: Inputs) => T): T => {
    const inputs = new Inputs(script, before, outgoing.functionAt, choices.outputs.has(key));
    const result = use(inputs);
    if (inputs.hasSetData && mayBeWritten) setting.mayBeOutput.add(key);
    return result;
  };
  for (const [name, block] of variablesIn(before, setting.boundary))
    withInputs(name, true, (inputs) => inputs.variable(block, name));
  const parameters = parametersOf(crossing);
  // Constants first: old data in the others may point at them.
  const order = parameters.toSorted(
    (a, b) => Number(pointsAtConstant(b.shape)) - Number(pointsAtConstant(a.shape)),
  );
  const values = new Map(
    order.map((field) => [
      field,
      withInputs(`${crossing.name}:${field.label}`, isWritten(call, field), (inputs) =>
        inputs.valueOf(leafOf(field)),
      ),
    ]),
  );
  for (const one of call.outgoing) {
    if (!one.after && !endsProgram)
      throw new CannotReplay(`its call of ${one.crossing.name || "a callback"} never returned`);
    outgoing.expect(one, script, choices.lenient.get(call.number) ?? "all");
    const { freed, base, size = 0 } = allocationBy(one) ?? {};
    if (freed) script.memory.remove(script.memory.at(freed));
    if (base) script.memory.add(new Region(base, size, "unit")).isAllocated = true;
  }

  const text = `${crossing.name === "main" ? "MAIN" : crossing.name}(${parameters.map((field) => values.get(field)).join(", ")})`;
  const stepWith = (outcome: string): Step => ({
    call,
    statements: script.statements.filter((one) => !choices.dropped.has(`${call.number} ${one.text}`)),
    title: [crossing.name, ...wordsOfInput(call), outcome].join(" "),
  });
  if (!after) {
    script.add(`objmock_catch(${text});`);
    return stepWith(`calls ${last!.crossing.name}`);
  }

  const checks = new Checks(script, after);
  const result = resultFieldOf(crossing);
  const outcome = checks.result(text, result && leafOf(result), result ? labelOfResult(result) : "");
  for (const field of parameters.filter(({ shape }) => shape.kind === "pointer")) {
    const address = addressOf(leafOf(field), before.call.bytes);
    // The call may have freed it, and a literal does not change.
    const region = script.memory.at(address);
    const isStillThere =
      (region?.pointer !== undefined || region?.insides.has(address)) && !values.get(field)!.endsWith('"');
    if (isStillThere && !isFreedBy(call, region!.base))
      checks.follow(field.shape, address, values.get(field)!, field.label);
  }
  for (const field of setting.boundary.variables.fields) {
    const address = addressOf(leafOf(field), after.blocks[1]!.bytes);
    checks.follow(field.shape, address, `&${field.name}`, field.name);
  }
  checks.finish();
  // Nothing else shows that a call has given its memory back.
  const frees = call.outgoing.filter(
    (one) => one.crossing.kind === "allocator" && one.crossing.name === "free",
  );
  script.frees += frees.length;
  if (frees.length > 0) script.add(`assert_eq(${script.frees}, objmock.free.call_count);`, true);
  return stepWith(outcome);
}

function variablesIn(snapshot: Snapshot, { variables }: Boundary): [name: string, block: Block][] {
  return variables.fields.flatMap((field) => {
    const block = snapshot.behind(field.shape, addressOf(leafOf(field), snapshot.blocks[1]!.bytes));
    return block ? [[field.name, block] as [string, Block]] : [];
  });
}

function isWritten({ before, after }: IncomingCall, field: Field): boolean {
  if (field.shape.kind !== "pointer" || pointsAtConstant(field.shape)) return false;
  const address = addressOf(leafOf(field), before.call.bytes);
  const [first, second] = [before, after ?? before].map((snapshot) => snapshot.behind(field.shape, address));
  return first !== undefined && !second?.bytes.equals(first.bytes);
}

function isFreedBy({ outgoing }: IncomingCall, address: number): boolean {
  return outgoing.some((call) => allocationBy(call)?.freed === address);
}

function labelOfResult({ shape }: Field): string {
  if (isText(shape)) return "text";
  const found = underlying(shape.type);
  const type = declare({
    ...(found.kind === "pointer" && shape.type.kind === "pointer" ? found.target : shape.type),
    qualifiers: [],
  });
  const word = /^(?:struct |union )?([A-Za-z]\w*?)(_t)?$/.exec(type)?.[1];
  return word && !/^(void|int|char|long|u?int\d+)$/.test(word) ? word.toLowerCase() : "result";
}

/** The start of its first string. */
function wordsOfInput({ crossing, before }: IncomingCall): string[] {
  const field = parametersOf(crossing).find(({ shape }) => isText(shape) && pointsAtConstant(shape));
  const block = field && before.behind(field.shape, addressOf(leafOf(field), before.call.bytes));
  return (
    (block && textIn(block.bytes))?.toString("latin1").match(/(?<![A-Za-z\d])[A-Za-z\d]{1,12}/g) ?? []
  ).slice(0, MOST_TITLE_WORDS);
}
