// What each caller relies on beyond the ABI, and so what its seam has to make up for.
import type { Protection } from "../../../arch/common/architecture.js";
import { registerSet } from "../../../arch/common/instruction.js";
import type { Signature, SourceFunction } from "../../dwarf/source-function.js";
import { alignUp, remembered } from "../../support/collections.js";
import { type Call, type CallGraph, isTailCall, type Routine } from "../program/call-graph.js";
import type { Compiler } from "../program/producer.js";
import type { Instruction } from "../program/program.js";
import { type Clobbers, clobbersOf } from "./clobbers.js";
import { type Confidence, guessResult, type ResultGuess } from "./guess-result.js";
import { FateFinder } from "./register-fate.js";
import { stackDepths } from "./stack-depth.js";
import { type Local, Summaries } from "./summaries.js";

/** Some conventions reserve room below the stack arguments, which a prototype does not show. */
const RESERVED_ARGUMENT_BYTES = 32;

/** Sizes of frames that are no bound at all. */
const NO_FRAME = Infinity;
const UNKNOWN_FRAME = Number.MAX_VALUE;

export interface Needs {
  /** Absent if a plain jump to the mock is safe. Its `stackBytes` is Infinity if no bound was found. */
  protection: Protection | undefined;
  confidence: Confidence;
}

const NOTHING: Needs = { protection: undefined, confidence: "sure" };

export class CallerNeeds {
  readonly fates: FateFinder;
  private readonly clobbers: Map<Routine, Clobbers>;
  private readonly results = new Map<Routine, ResultGuess>();
  private readonly signatures = new Map<Routine, Signature | undefined>();
  private readonly depths = new Map<Routine, Map<Instruction, number>>();
  /** The widest vector registers in use by anything that may have values in them while a function runs. */
  private readonly vectorLevels = new Summaries((routine: Routine) => this.vectorLevelIn(routine), Math.max);
  /** The smallest frame that waits for a call to return. Each holds all of the call's arguments. */
  private readonly waitingFrames = new Summaries((call: Call) => this.frameAt(call), Math.min);
  private readonly partlyUnread: Set<Routine | undefined>;

  constructor(
    private readonly graph: CallGraph,
    private readonly compiler: Compiler,
  ) {
    this.clobbers = clobbersOf(graph);
    this.fates = new FateFinder(graph, this.clobbers);
    this.partlyUnread = new Set(graph.program.blindSpots.map(({ at }) => graph.routineAt(at)));
  }

  of(call: Call): Needs {
    const { abi } = this.graph.program.cpu;
    const { compiler } = this;
    const callee = call.callee.routine;
    if (!callee || this.clobbers.get(callee)!.callsOut) return NOTHING;

    const gcc = abi.gccAssumes(call.instruction.mode);
    const keepsRegisters = compiler.mayKeepRegisters && (gcc.keptRegisters || compiler.family !== "gcc");
    if (!keepsRegisters && !(compiler.mayMisalignStack && gcc.looseStack)) return NOTHING;
    const frame = this.waitingFrames.of(call);
    if (frame === NO_FRAME) return NOTHING;

    const anyResult: ResultGuess = {
      registers: registerSet(...abi.resultClasses.flat()),
      confidence: "sure",
    };
    const result = keepsRegisters ? this.resultOf(callee) : anyResult;
    const stackBytes = Math.min(frame === UNKNOWN_FRAME ? Infinity : frame, this.argumentBytes(callee));
    return {
      protection: {
        kept: abi.scratch & ~result.registers,
        vectorLevel: this.vectorLevels.of(call.caller),
        stackBytes,
      },
      confidence: result.confidence,
    };
  }

  /** A clone has no entry of its own name, which is right: its parameters are not the source's. */
  sourceOf({ blocks: [entry] }: Routine): SourceFunction | undefined {
    const found = entry!.symbols.map(({ name }) => this.graph.program.debug?.functionAt(name, entry!.start));
    return found.find((source) => source !== undefined);
  }

  signatureOf(routine: Routine): Signature | undefined {
    return remembered(this.signatures, routine, () => this.sourceOf(routine)?.signature);
  }

  /** After a tail call it is the caller's callers that carry on, and only those in this file rely on anything. */
  private frameAt(call: Call): Local<Call> {
    if (!isTailCall(call)) return { value: Math.min(this.depthAt(call), UNKNOWN_FRAME), next: [] };
    return { value: NO_FRAME, next: this.callsThatRelyOn(call.caller) };
  }

  private callsThatRelyOn(routine: Routine): Call[] {
    return this.clobbers.get(routine)!.callsOut ? [] : routine.callers;
  }

  private resultOf(routine: Routine): ResultGuess {
    const { abi } = this.graph.program.cpu;
    const clobbers = this.clobbers.get(routine)!;
    return remembered(this.results, routine, () => {
      const signature = this.signatureOf(routine);
      if (!signature) return guessResult(routine, clobbers, abi, this.fates);
      const { result, variadic } = signature;
      // Attributes and packing can move a float or a struct elsewhere. Wherever that is, the function writes it.
      const isUsual = !result.composite && result.leaves.every(({ kind }) => kind === "integer");
      const alsoWritten = isUsual ? 0 : clobbers.writes & registerSet(...abi.resultClasses.flat());
      return { registers: abi.resultRegisters(result, variadic) | alsoWritten, confidence: "sure" };
    });
  }

  private depthAt({ caller, instruction }: Call): number {
    if (this.partlyUnread.has(caller)) return Infinity;
    return (
      remembered(this.depths, caller, () => stackDepths(this.graph, caller)).get(instruction) ?? Infinity
    );
  }

  /** As if every argument were on the stack, after as much padding as it is long. */
  private argumentBytes(routine: Routine): number {
    const signature = this.signatureOf(routine);
    if (!signature || signature.variadic) return Infinity;
    return signature.parameters.reduce(
      (sum, { size }) => sum + 2 * alignUp(size, 8),
      RESERVED_ARGUMENT_BYTES,
    );
  }

  private vectorLevelIn(routine: Routine): Local<Routine> {
    const value = routine.instructions.reduce(
      (most, { effects }) => Math.max(most, effects.vectorLevel),
      this.graph.program.cpu.abi.baseVectorLevel,
    );
    return { value, next: this.callsThatRelyOn(routine).map(({ caller }) => caller) };
  }
}
