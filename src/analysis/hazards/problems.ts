// Everything that objmock can have to say about a call: why it misses its mock, and the cure.
import type { WarningCode } from "../../warnings/codes.js";

export interface Problem {
  /** The code of its warning. */
  kind: keyof typeof problems;
  /** missed: the call does not reach the mock. doubt: it does, on an assumption that may be wrong. */
  severity: "missed" | "doubt";
  reason: string;
  remedy: string;
}

const CFLAGS = "compile with the flags that `objmock cflags` prints";
const DEBUG_OR_CFLAGS = "compile with -g, or with the flags that `objmock cflags` prints";

type Text = Omit<Problem, "kind">;
const missed = (reason: string, remedy = CFLAGS): Text => ({ severity: "missed", reason, remedy });
const doubt = (reason: string, remedy: string): Text => ({ severity: "doubt", reason, remedy });

const problems = {
  inlined: () => missed("it was inlined here", `${CFLAGS}, and without \`always_inline\` on the function`),
  clone: (clone: string) =>
    missed(`the call goes to ${clone}, a copy that the optimiser made, which may take other parameters`),
  "no-code": () =>
    missed(
      "the optimiser left no code for it: it was unused, merged with another function, or computed in advance",
    ),
  merged: (names: string) =>
    missed(`the optimiser merged ${names} into one function, so their calls cannot be told apart`),
  "changed-parameters": (how: string) => missed(how),
  "other-name": (linkName: string) =>
    missed(
      `a system header made this a call to ${linkName}`,
      linkName.startsWith("__isoc") ? `name ${linkName} instead, as \`objmock generate\` does` : CFLAGS,
    ),
  "ambiguous-result": () =>
    missed(
      "the caller reads a register that may be either its result or a value kept across the call",
      DEBUG_OR_CFLAGS,
    ),
  "unknown-frame": () =>
    missed(
      "the caller may keep registers across the call, and the size of its stack arguments is not known",
      DEBUG_OR_CFLAGS,
    ),
  "out-of-reach": () =>
    missed(
      "the branch is too short to reach a mock, and there is no room near it for a longer one",
      `${CFLAGS}, or with -ffunction-sections`,
    ),
  "fixed-address": () =>
    missed(
      "its address is computed by an instruction that cannot reach a mock",
      "compile with -ffunction-sections",
    ),
  "spilled-address": () =>
    missed(
      "its address is kept on the stack, or in a frame register, by code that calls through registers",
      "add --pointers, or compile without -mlong-calls or -mindirect-branch=thunk-inline",
    ),
  undecodable: (detail: string) =>
    missed(
      `${detail} did not decode, and may hold a call to it`,
      "rewrite the assembly (-S) instead of the object, or compile for an older CPU",
    ),
  macro: (detail: string) =>
    missed(`${detail} hides a use of it`, "assemble the file, and rewrite the object instead"),
  "assumed-result": () =>
    doubt(
      "it is taken not to return one of its arguments untouched, which the code alone cannot show",
      DEBUG_OR_CFLAGS,
    ),
  "assumed-parameter": (name: string) =>
    doubt(
      `clang is taken to pass its parameter ${name} as declared. At -O3 it may not, and its debug information does not tell`,
      CFLAGS,
    ),
  "unread-debug-info": (file: string, why: string) =>
    doubt(
      `its debug information is in ${file}, which is ${why}, so calls that were inlined or lost a parameter go unnoticed`,
      "keep the .dwo file of the same build beside the object, or compile without -gsplit-dwarf",
    ),
  "virtual-call": () =>
    doubt(
      "it is virtual, and calls through its virtual table stay real",
      "choose it by its name in the source, or add --pointers",
    ),
  "inline-copy": (what: string) =>
    doubt(
      `other objects may have a copy of ${what}, and the linker takes the first that it meets`,
      "link this object before the others, or rewrite them all",
    ),
  elided: () =>
    doubt(
      "the compiler may leave out a copy or a move, and its mock then gets no call",
      "compile with -fno-elide-constructors; from C++17 on, a temporary is never copied",
    ),
  "never-returns": () =>
    doubt("the compiler saw that it never returns, so its mock must not return either", CFLAGS),
  "unused-result": () =>
    doubt(
      "no compiled caller uses its result, so if the source does, clang has worked the value out in advance",
      CFLAGS,
    ),
} satisfies Partial<Record<WarningCode, unknown>>;

export function problem<Kind extends keyof typeof problems>(
  kind: Kind,
  ...details: Parameters<(typeof problems)[Kind]>
): Problem {
  return { kind, ...(problems[kind] as (...details: string[]) => Text)(...details) };
}
