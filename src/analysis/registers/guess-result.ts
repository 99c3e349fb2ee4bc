// Which registers hold a function's result, when no debug information gives its type.
//
// A result register that the function writes is the mock's to set. One that it leaves alone is
// usually a register that callers keep a value in, but `int same(int x) { return x; }` leaves r0 alone
// too. The machine code of the two can be identical, so where the evidence is weak we say so.
import type { Abi } from "../../../arch/common/architecture.js";
import { type Registers, registerSet } from "../../../arch/common/instruction.js";
import type { Routine } from "../program/call-graph.js";
import type { Clobbers } from "./clobbers.js";
import { FATE, type FateFinder } from "./register-fate.js";

/** From best to worst. An ambiguous function is not intercepted. */
const CONFIDENCES = ["sure", "likely", "assumed", "ambiguous"] as const;
export type Confidence = (typeof CONFIDENCES)[number];

export interface ResultGuess {
  registers: Registers;
  confidence: Confidence;
}

export function guessResult(routine: Routine, clobbers: Clobbers, abi: Abi, fates: FateFinder): ResultGuess {
  const evidence = new Evidence(routine, clobbers, abi, fates);
  let registers = clobbers.writes & registerSet(...abi.resultClasses.flat());
  let worst = 0;
  for (const [first, second] of abi.resultClasses.map((list) => list.map((number) => registerSet(number)))) {
    let confidence: Confidence = "sure";
    if (evidence.isResult(second!)) registers |= first!;
    else if (!(registers & first!)) confidence = evidence.thatFirstIsKept(first!);
    else if (!(registers & second!) && evidence.isResult(first!))
      confidence = evidence.thatSecondIsKept(second!);
    worst = Math.max(worst, CONFIDENCES.indexOf(confidence));
  }
  return { registers, confidence: CONFIDENCES[worst]! };
}

class Evidence {
  constructor(
    private readonly routine: Routine,
    private readonly clobbers: Clobbers,
    private readonly abi: Abi,
    private readonly fates: FateFinder,
  ) {}

  /** The function sets it, and either a caller reads it or nothing in the function does. */
  isResult(register: Registers): boolean {
    const { routine, fates } = this;
    if (!(this.clobbers.writes & register)) return false;
    const isSetForNothing = routine.instructions.some((instruction) => {
      if (instruction.effects.writes !== register || instruction.effects.stackGrowth !== 0) return false;
      return fates.after(instruction, routine, register) === FATE.returned;
    });
    return isSetForNothing || routine.callers.some((call) => fates.afterCall(call, register) & FATE.read);
  }

  thatFirstIsKept(register: Registers): Confidence {
    const { routine, fates, abi } = this;
    const mayComeBack = (abi.arguments & register) !== 0 || this.clobbers.isUncertain;
    if (!mayComeBack || this.looksUnoptimised(register)) return "sure";
    if (abi.resultClasses.some(([other]) => this.isResult(registerSet(other!)))) return "sure";

    const inCallers = routine.callers.map((call) => fates.afterCall(call, register));
    const atEntry = fates.atEntry(routine, register);
    if (!inCallers.some((fate) => fate & FATE.read)) {
      return atEntry & FATE.read && inCallers.some((fate) => fate & FATE.escapes) ? "likely" : "sure";
    }
    // Far more functions work on an object through a pointer than hand that pointer back.
    const isPointer = (atEntry & FATE.dereferenced) !== 0;
    const isIgnoredSomewhere = inCallers.some((fate) => !(fate & (FATE.read | FATE.escapes)));
    return isPointer && isIgnoredSomewhere ? "assumed" : "ambiguous";
  }

  /** Against the chance that it is the untouched upper half of a result in two registers. */
  thatSecondIsKept(register: Registers): Confidence {
    const inCallers = this.routine.callers.map((call) => this.fates.afterCall(call, register));
    if (inCallers.some((fate) => !(fate & FATE.read))) return "sure";
    const isUsedAsHalf = inCallers.some((fate) => fate & FATE.readAsUpperHalf);
    return isUsedAsHalf ? "ambiguous" : "assumed";
  }

  /** At -O0 gcc sets a frame pointer, stores each argument in the frame, and ends a void function in a no-op. */
  private looksUnoptimised(register: Registers): boolean {
    const { routine, fates } = this;
    const lastReturn = routine.instructions.findLastIndex(({ effects }) => effects.flow === "return");
    const roles = new Set(routine.instructions.slice(0, lastReturn).map(({ effects }) => effects.role));
    if (!roles.has("frame-setup")) return false;
    const onlyStoresArguments = !(fates.atEntry(routine, register) & FATE.computedWith);
    return onlyStoresArguments && (roles.has("spill") || roles.has("padding"));
  }
}
