// A trace does not say which of its data mattered, so the test file is tried, changed and tried again until all of it holds.
import { Refusal } from "../../support/errors.js";
import { likelyCauseOf } from "./causes.js";
import { seriesOf } from "./series.js";
import { type Material, type Plan, type TestFile, testFileOf } from "./test-file.js";
import { canRunTests, type Laboratory, type Outcome, tryOut, withSanitizer } from "./trial.js";

/** After this many trials, a call that fails is left out at once, and so are the later ones of its function. */
const PATIENT_TRIALS = 10;

interface Attempt {
  plan: Plan;
  written: TestFile;
  outcome: Outcome;
}

export async function settle(material: Material, laboratory: Laboratory): Promise<Attempt> {
  const attempt = async (plan: Plan, where = laboratory): Promise<Attempt> => {
    const written = testFileOf(material, plan);
    return {
      plan,
      written,
      outcome: written.tests.size > 0 ? await tryOut(written, where) : { wrong: [], failed: new Map() },
    };
  };
  const planFor = (sharesState: boolean, outputs: Iterable<string>): Plan => ({
    series: seriesOf(material.calls, sharesState),
    sharesState,
    choices: { outputs: new Set(outputs), dropped: new Set(), lenient: new Map() },
    refused: new Map(),
  });

  let best = await attempt(planFor(false, []));
  if (faultsOf(best) > 0 && material.calls.some(({ changesState }) => changesState)) {
    const shared = await attempt(planFor(true, []));
    if (faultsOf(shared) < faultsOf(best)) best = shared;
  }
  // What the unit only writes was rubbish before, and has no place in a test. Halves that do no harm are taken whole.
  const leaveUnset = async (candidates: string[]): Promise<void> => {
    const tried = await attempt(
      planFor(best.plan.sharesState, [...best.plan.choices.outputs, ...candidates]),
    );
    if (faultsOf(tried) <= faultsOf(best)) best = tried;
    else if (candidates.length > 1)
      for (const half of [0, 1]) await leaveUnset(candidates.filter((_, index) => index % 2 === half));
  };
  if (best.written.mayBeOutput.size > 0) await leaveUnset([...best.written.mayBeOutput]);

  const mend = async (where: Laboratory): Promise<void> => {
    for (let trial = 1; best.outcome.wrong.length + best.outcome.failed.size > 0; trial++) {
      giveWay(best, trial <= PATIENT_TRIALS);
      best = await attempt(best.plan, where);
    }
  };
  await mend(laboratory);

  // If the trace lacks a part of an array, the test overruns its own, and may pass by luck.
  const checked = withSanitizer(laboratory);
  try {
    best = await attempt(best.plan, checked);
  } catch (error) {
    if (error instanceof Refusal) return best;
    throw error;
  }
  // Some machines can build such a program, but not run it.
  if (best.outcome.failed.size > 0 && !(await canRunTests(checked))) return attempt(best.plan);
  await mend(checked);
  return best;
}

/** Changes the plan, so that what has failed is not tried again. */
function giveWay({ plan, outcome }: Attempt, isPatient: boolean): void {
  const { dropped, lenient } = plan.choices;
  for (const { step, statement } of outcome.wrong) dropped.add(`${step.call.number} ${statement.text}`);
  for (const [{ call }, symptom] of outcome.failed) {
    const level = lenient.get(call.number);
    if (isPatient && call.outgoing.length > 0 && level !== "none") {
      lenient.set(call.number, level ? "none" : "constants");
      continue;
    }
    const cause = likelyCauseOf(call);
    const series = plan.series.find((some) => some.includes(call))!;
    const alike = series.slice(series.indexOf(call)).filter(({ crossing }) => crossing === call.crossing);
    for (const one of isPatient ? [call] : alike)
      plan.refused.set(one, cause ? `${symptom}; ${cause}` : symptom);
  }
}

/** A call that fails costs all that come after it in its test. */
function faultsOf({ plan, written, outcome }: Attempt): number {
  const seriesLengths = [...outcome.failed.keys()].map(({ call }) => {
    const series = plan.series.find((some) => some.includes(call))!;
    return series.length - series.indexOf(call);
  });
  const lost = [...written.lost.values(), ...seriesLengths].reduce(
    (sum, count) => sum + count,
    plan.refused.size,
  );
  return 1000 * lost + new Set(outcome.wrong.map(({ statement }) => statement)).size;
}
