// The calls that the unit makes, as expectations. A function that the program handed over by its address has no mock,
// so the test file gets a small fake of it that works in the same way.
import { declare } from "../../header/print.js";
import { basic, type CType, pointerTo, qualified } from "../../header/types.js";
import { block, comment, ifStatement, lines, paragraphs } from "../../mock/emit/c-text.js";
import { parameterNames, readRenames } from "../../mock/expect/parameter-names.js";
import { isGivenByValue } from "../../mock/expect/setters.js";
import { remembered } from "../../support/collections.js";
import {
  type Boundary,
  type Crossing,
  hasUnknownArguments,
  parametersOf,
  resultFieldOf,
} from "../boundary.js";
import { type Field, isText, pointsAtConstant, type Shape } from "../shapes.js";
import { Inputs } from "./inputs.js";
import { CannotReplay, type Names, type Script } from "./script.js";
import type { Block, IncomingCall, OutgoingCall } from "./trace.js";
import {
  addressOf,
  bytesOf,
  dataLiteralOf,
  integerOf,
  isByte,
  leafOf,
  leavesIn,
  leavesOf,
  literalOf,
  looksLikeAddress,
  numberText,
  textIn,
} from "./values.js";

interface Fake {
  name: string;
  crossing: Crossing;
  calls: number;
}

/** What a test says of one argument of an outgoing call. */
type Role = "number" | "text" | "in" | "out" | "stored" | "none";

/** A buffer may hold rubbish when it is handed out. At first all are checked, then only constants, and then none. */
export type Checked = "all" | "constants" | "none";

const ERRNO_NAMES = [
  "",
  ..."EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT ENOTBLK EBUSY EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY".split(
    " ",
  ),
];
const BYTES = pointerTo(qualified(basic("void"), ["const"]));

export class Outgoing {
  private readonly fakes = new Map<string, Fake>();
  private readonly written = new Set<Field>();
  private readonly renames = readRenames();

  /** `prefix` starts the name that the expectation API has for a parameter without one. */
  constructor(
    private readonly boundary: Boundary,
    private readonly functions: Map<number, string>,
    private readonly names: Names,
    private readonly prefix: string,
    calls: IncomingCall[],
  ) {
    for (const call of calls.flatMap(({ outgoing }) => outgoing))
      for (const field of parametersOf(call.crossing)) if (changedBlock(call, field)) this.written.add(field);
  }

  readonly functionAt = (address: number, pointer: Shape, label: string): string | undefined => {
    const crossing = this.boundary.callbackFor.get(pointer);
    const known = this.functions.get(address);
    return known
      ? `(${declare(pointer.type)})${known}`
      : crossing && `fake_${this.fakeFor(crossing, address, label).name}`;
  };

  expect(call: OutgoingCall, script: Script, checked: Checked): void {
    if (call.crossing.kind === "external") this.expectMock(call, script, checked);
    if (call.crossing.kind === "callback") this.expectFake(call, script, checked);
  }

  /** For the top of the file. */
  get fakesText(): string {
    const all = [...this.fakes.values()];
    const counts = all.map(({ name }) => `assert_eq(${name}_expected, ${name}_made, "calls of ${name}");`);
    return paragraphs(
      all.map((fake) => this.fakeText(fake)),
      all.length > 0 && lines("static void check_callbacks(void)", block(counts)),
    );
  }

  private roleOf(field: Field, isFake: boolean): Role {
    const { shape, lengths } = field;
    if (shape.kind === "integer" || shape.kind === "real") return "number";
    if (shape.kind !== "pointer") return isFake ? "none" : "in";
    const hasData = shape.inner ? !hasPointers(shape.inner) || !isFake : lengths.length > 0;
    if (!hasData) return "none";
    if (this.written.has(field) && !isFake && shape.inner?.kind === "pointer") return "stored";
    if (this.written.has(field) && !pointsAtConstant(shape))
      return shape.inner && hasPointers(shape.inner) ? "none" : "out";
    if (isText(shape) && lengths.length === 0) return "text";
    return isFake && shape.inner?.kind === "struct" ? "none" : "in";
  }

  private expectMock(call: OutgoingCall, script: Script, checked: Checked): void {
    const { crossing, before, error } = call;
    const { name, type, declaration } = crossing;
    const names = parameterNames({ declaration: declaration!, type }, this.renames, this.prefix);
    const values: string[] = [];
    const refinements: string[] = [];
    for (const [index, field] of parametersOf(crossing).entries()) {
      const role = this.roleOf(field, false);
      const value = plainValue(call, field, role);
      if (isGivenByValue(type.parameters[index]!.type)) {
        values.push(value ?? (role === "number" ? "0" : "NULL"));
        if (value === undefined) refinements.push(`ignore_${names[index]}_in()`);
      }
      const data =
        role === "out"
          ? outputOf(call, field)
          : role === "in" && isChecked(field, checked) && inputOf(before.call, call, field);
      const stored = role === "stored" && blockOf(call, field, "after");
      if (stored) {
        const pointer = declare({ ...stored.shape.type, qualifiers: [] });
        const made = new Inputs(script, call.after!, this.functionAt).storedPointer(stored, field.label);
        refinements.push(`set_${names[index]}_out(&(${pointer}){${made}}, sizeof(${pointer}))`);
      }
      if (data) refinements.push(`set_${names[index]}_${role}(${typedData(data, field)})`);
    }
    if (error !== 0) refinements.push(`set_errno(${ERRNO_NAMES[error] ?? error})`);
    const given = [...values, ...this.resultOf(call, script), ...(type.variadic ? ['""'] : [])];
    script.add(`${name}_mock_once(${given.join(", ")});`);
    for (const refinement of refinements) script.add(`${name}_mock_${refinement};`);
  }

  private expectFake(call: OutgoingCall, script: Script, checked: Checked): void {
    const fake = this.fakeFor(call.crossing, call.target, "callback");
    const values = parametersOf(call.crossing).flatMap((field) => {
      const role = this.roleOf(field, true);
      if (role === "none") return [];
      if (role === "number" || role === "text")
        return plainValue(call, field, role) ?? (role === "text" ? "NULL" : "0");
      const data =
        role === "out"
          ? outputOf(call, field)
          : isChecked(field, checked) && inputOf(call.before.call, call, field);
      return data ? typedData(data, field, false) : "NULL, 0";
    });
    fake.calls++;
    script.add(`expect_${fake.name}(${[...values, ...this.resultOf(call, script)].join(", ")});`);
  }

  private resultOf({ crossing, before, after }: OutgoingCall, script: Script): string[] {
    const field = resultFieldOf(crossing);
    if (!field) return [];
    if (!after) throw new CannotReplay(`its call of ${crossing.name || "a callback"} never returned`);
    const leaf = { ...leafOf(field), label: `${crossing.name || "callback"}_result` };
    const address = field.shape.kind === "pointer" ? addressOf(leaf, after.call.bytes) : 0;
    const text = isText(field.shape) ? after.behind(field.shape, address) : undefined;
    // As fgets does, which only says by this that it has worked.
    const isArgument = parametersOf(crossing).some(
      (other) => other.shape.kind === "pointer" && addressOf(leafOf(other), before.call.bytes) === address,
    );
    if (text && isArgument) return [literalOf(textIn(text.bytes) ?? text.bytes)];
    // As for an allocator of the program's own.
    const factors = parametersOf(crossing)
      .filter(
        ({ shape, label }) =>
          shape.kind === "integer" && /size|sz|bytes|len|^(n|items|nmemb|count)$/.test(label),
      )
      .map((one) => Number(integerOf(leafOf(one), before.call.bytes)));
    const isPair =
      factors.length === 2 &&
      parametersOf(crossing).some(({ label }) => /^(n|items|nmemb|count)$/.test(label));
    const room = field.shape.inner ? undefined : isPair ? factors[0]! * factors[1]! : factors.at(-1);
    return [new Inputs(script, after, this.functionAt).valueOf(leaf, room)];
  }

  private fakeFor(crossing: Crossing, address: number, label: string): Fake {
    return remembered(this.fakes, `${crossing.id} ${address}`, () => ({
      name: this.names.fresh(`fake_${label}`).slice("fake_".length),
      crossing,
      calls: 0,
    }));
  }

  private fakeText({ name, crossing, calls }: Fake): string {
    const { signature } = crossing;
    const parameters = parametersOf(crossing).map((field, index) => ({
      field,
      name: /^(call|result)$/.test(field.label) ? field.name : field.label,
      type: signature.parameters[index]!.passed,
      role: this.roleOf(field, true),
    }));
    const kept: { name: string; type: CType }[] = [
      ...parameters.flatMap(({ name: own, type, role }) => {
        if (role === "in" || role === "out")
          return [
            { name: own, type: BYTES },
            { name: `${own}_bytes`, type: basic("size_t") },
          ];
        return role === "none" ? [] : { name: own, type };
      }),
      ...(resultFieldOf(crossing) ? [{ name: "result", type: signature.result!.stored }] : []),
    ];
    const uses: Record<Role, (own: string) => string> = {
      number: (own) => `assert_eq(call->${own}, ${own});`,
      text: (own) => ifStatement(`call->${own}`, `assert_eq(call->${own}, ${own});`),
      in: (own) => ifStatement(`call->${own}`, `assert_mem_eq(call->${own}, ${own}, call->${own}_bytes);`),
      out: (own) => ifStatement(`call->${own}`, `memcpy(${own}, call->${own}, call->${own}_bytes);`),
      stored: (own) => `(void)${own};`,
      none: (own) => `(void)${own};`,
    };
    const declarations = kept.map((one) => declare(one.type, one.name));
    const isUnexpected = `${name}_made == ${name}_expected`;
    return paragraphs(
      lines(
        comment(`Stands in for the program's ${name}. Each expect_${name} queues one call of it.`),
        `static struct ${name}_call ${block(declarations.length > 0 ? declarations.map((text) => `${text};`) : "char nothing;")} ${name}_calls[${calls + 1}];`,
        `static int ${name}_expected, ${name}_made;`,
      ),
      calls > 0 &&
        lines(
          `static void expect_${name}(${declarations.join(", ") || "void"})`,
          block(
            `${name}_calls[${name}_expected++] = (struct ${name}_call){${kept.map((one) => one.name).join(", ") || "0"}};`,
          ),
        ),
      lines(
        `static ${declare({ ...signature.type, hasPrototype: !hasUnknownArguments(crossing), parameters }, `fake_${name}`)}`,
        block(
          `const struct ${name}_call *call = &${name}_calls[${name}_made];`,
          ifStatement(isUnexpected, `assert_eq(0, 1, "${name} was called unexpectedly");`, "abort();"),
          `${name}_made++;`,
          parameters.map((one) => uses[one.role](one.name)),
          signature.result ? "return call->result;" : "(void)call;",
        ),
      ),
    );
  }
}

function isChecked({ shape }: Field, checked: Checked): boolean {
  return (
    checked === "all" || (checked === "constants" && (shape.kind !== "pointer" || pointsAtConstant(shape)))
  );
}

function hasPointers(shape: Shape): boolean {
  return leavesOf(shape, "", "").some((leaf) => leaf.shape.kind === "pointer");
}

function blockOf(call: OutgoingCall, field: Field, when: "before" | "after"): Block | undefined {
  return field.shape.kind === "pointer"
    ? call[when]?.behind(field.shape, addressOf(leafOf(field), call.before.call.bytes))
    : undefined;
}

function changedBlock(call: OutgoingCall, field: Field): boolean {
  const [before, after] = [blockOf(call, field, "before"), blockOf(call, field, "after")];
  return after !== undefined && !before?.bytes.equals(after.bytes);
}

function plainValue(call: OutgoingCall, field: Field, role: Role): string | undefined {
  const { bytes } = call.before.call;
  if (role === "number")
    return looksLikeAddress(leafOf(field), bytes) ? undefined : numberText(leafOf(field), bytes);
  const text = role === "text" ? textIn(blockOf(call, field, "before")?.bytes ?? Buffer.alloc(0)) : undefined;
  return text && literalOf(text);
}

function inputOf(all: Block, call: OutgoingCall, field: Field): Block | undefined {
  const byValue = { address: 0, shape: field.shape, bytes: bytesOf(leafOf(field), all.bytes) };
  return field.shape.kind === "pointer"
    ? blockOf(call, field, "before")
    : field.shape.kind === "struct"
      ? byValue
      : undefined;
}

/** Of a buffer, only what the callee has filled: a string, or as much as its result says. */
function outputOf(call: OutgoingCall, field: Field): Block | undefined {
  const [before, after] = [blockOf(call, field, "before"), blockOf(call, field, "after")];
  if (!after || !isByte(after.shape)) return after;
  const changed = after.bytes.findLastIndex((byte, index) => byte !== before?.bytes[index]) + 1;
  const result = resultFieldOf(call.crossing);
  const hasFailed =
    result?.shape.kind === "pointer" && addressOf(leafOf(result), call.after!.call.bytes) === 0;
  if (hasFailed && changed === 0) return undefined;
  const count =
    result?.shape.kind === "integer" && field.lengths.length < 2
      ? Number(integerOf(leafOf(result), call.after!.call.bytes))
      : 0;
  const text = isText(field.shape) ? textIn(after.bytes) : undefined;
  const length =
    count > 0 && count >= changed
      ? Math.max(count, text?.length === count ? count + 1 : 0)
      : text && changed <= text.length + 1
        ? text.length + 1
        : after.bytes.length;
  return { ...after, bytes: after.bytes.subarray(0, length) };
}

/** C for the data and for its size. */
function typedData(data: Block, { shape }: Field, needsCast = true): string {
  const { bytes } = data;
  const leaves = leavesIn(data, "&", "");
  const isPlain =
    bytes.length === data.shape.size &&
    !isByte(data.shape) &&
    leaves.every(({ isBytes }) => !isBytes) &&
    !/[<{]/.test(declare(data.shape.type));
  if (!isPlain)
    return `${needsCast && !isText(shape) ? "(void *)" : ""}${dataLiteralOf(bytes)}, ${bytes.length}`;
  const type = declare({ ...data.shape.type, qualifiers: [] });
  const members = leaves
    .filter(
      (leaf) =>
        leaf.shape.kind !== "pointer" &&
        (leaf.place === "" || bytesOf(leaf, bytes).some((byte) => byte !== 0)),
    )
    .map((leaf) => `${leaf.place && `${leaf.place} = `}${numberText(leaf, bytes)}`);
  return `&(${type}){${members.join(", ") || "0"}}, sizeof(${type})`;
}
