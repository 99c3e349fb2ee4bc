// The C that is compiled after a recorded unit: a wrapper for each call that crosses its boundary, and the tables
// by which runtime/record follows pointers.
import { declare } from "../../header/print.js";
import { basic, type FunctionType, isVoid } from "../../header/types.js";
import { block, comment, lines, paragraphs, stringLiteral } from "../../mock/emit/c-text.js";
import { packageText } from "../../support/package-files.js";
import type { TranslationUnit } from "../../toolchain/preprocess.js";
import { type Boundary, type Crossing, hasUnknownArguments } from "../boundary.js";
import { type Field, isText, pointsAtConstant, type Shape, targetOf, typeNameOf } from "../shapes.js";

/** What the start of a trace says, beside the numbers. */
export interface TraceHeader {
  unit: string;
  flags: string[];
  digest: string;
}

export interface Recording {
  unit: TranslationUnit;
  boundary: Boundary;
  header: TraceHeader;
  traceName: string;
  /** The symbols that the unit's object has or needs. The wrappers must add none to the link. */
  symbols: Set<string>;
}

/** How many different functions of one type the program may hand to the unit. */
const CALLBACKS_OF_A_TYPE = 8;

/** Arguments that nothing declares are passed on as this, and as variable ones. */
const FIRST_WORD = "objmock_first";

export const entryNameOf = ({ id }: Crossing): string => `objmock_wrapper_${id}`;

export function wrappersText({ unit, boundary, header, traceName, symbols }: Recording): string {
  const { crossings, shapes, variables, measures } = boundary;
  const isThere = ({ declaration }: Crossing): boolean =>
    declaration !== undefined && symbols.has(declaration.linkName);
  const isLinked = ({ name }: Field): boolean => symbols.has(unit.declarations.get(name)!.linkName);
  return paragraphs(
    packageText("runtime/record/record.h"),
    packageText("runtime/mock/basics.h"),
    packageText("runtime/mock/platform.h")
      .match(/^#define OBJMOCK_PASSED.*/gm)!
      .at(-1),
    packageText("runtime/mock/pass-on.c"),
    lines([...crossings.map(({ call }) => call), variables].map(structDefinition)),
    lines(shapes.all.map((shape) => `typedef __typeof__(${shape.example}) ${typeNameOf(shape)};`)),
    crossings.map((crossing) =>
      crossing.kind === "callback" ? callbackWrappers(crossing) : isThere(crossing) && wrapper(crossing),
    ),
    shapes.all.map((shape) => linksOf(shape, boundary)),
    `static const struct objmock_shape objmock_shapes[] = ${block(shapes.all.map(shapeRow))};`,
    `static const struct objmock_crossing objmock_crossings[] = ${block(
      crossings.map((crossing) => crossingRow(crossing, isThere(crossing))),
      "{0}",
    )};`,
    `static const struct objmock_variables objmock_variables = {${variables.fields.map((field) => (isLinked(field) ? `&${field.name}` : "0")).join(", ") || "0"}};`,
    lines(
      "static void objmock_measure(long long *objmock_next)",
      block(measures.map(({ expression }) => `*objmock_next++ = ${expression};`)),
    ),
    `const struct objmock_recording objmock_recording = ${block(
      `${stringLiteral(traceName)},`,
      `${stringLiteral(JSON.stringify(header))},`,
      `objmock_shapes, objmock_crossings, ${crossings.length},`,
      `&objmock_variables, ${variables.id},`,
      `objmock_measure, ${measures.length},`,
    )};`,
  );
}

function structDefinition({ type }: Shape): string {
  const { tag, members } = (type as Extract<typeof type, { kind: "tagged" }>).definition;
  return `struct ${tag} { ${members!.map((member) => `${declare(member.type, member.name)};`).join(" ")} char objmock_end; };`;
}

function headOf(crossing: Crossing, name: string, more: FunctionType["parameters"] = []): string {
  const { signature } = crossing;
  if (hasUnknownArguments(crossing)) {
    const parameters = [{ name: FIRST_WORD, type: basic("unsigned long") }];
    return declare({ ...signature.type, hasPrototype: true, variadic: true, parameters }, name);
  }
  const parameters = [
    ...more,
    ...signature.parameters.map(({ passed }, index) => ({ name: `objmock_arg${index}`, type: passed })),
  ];
  return declare({ ...signature.type, hasPrototype: true, parameters }, name);
}

const argumentsOf = ({ signature }: Crossing): string[] =>
  signature.parameters.map((_, index) => `objmock_arg${index}`);

function bodyOf(crossing: Crossing, callee: string, target: string): string {
  const { id, signature } = crossing;
  const names = argumentsOf(crossing);
  const fixed = hasUnknownArguments(crossing) ? [FIRST_WORD] : names;
  const isVariadic = signature.type.variadic || hasUnknownArguments(crossing);
  const call = `${callee}(${[...fixed, ...(isVariadic ? ["OBJMOCK_REST(objmock_more)"] : [])].join(", ")})`;
  const keep = (member: string, value: string): string =>
    `objmock_keep(&objmock_call.${member}, &${value}, sizeof objmock_call.${member});`;
  return block(
    isVariadic && [
      "__builtin_va_list objmock_list;",
      "struct objmock_rest objmock_more;",
      `__builtin_va_start(objmock_list, ${fixed.at(-1)});`,
      "objmock_take_rest(&objmock_more, &objmock_list);",
      "__builtin_va_end(objmock_list);",
    ],
    `struct objmock_call_${id} objmock_call;`,
    "objmock_keep(&objmock_call, 0, sizeof objmock_call);",
    names.map((name, index) => keep(`arg${index}`, name)),
    `const int objmock_level = objmock_note_call(${id}, &objmock_call, ${target});`,
    signature.result
      ? [`${declare(signature.result.passed, "objmock_result")} = ${call};`, keep("result", "objmock_result")]
      : `${call};`,
    `objmock_note_return(${id}, &objmock_call, objmock_level);`,
    signature.result && "return objmock_result;",
  );
}

function wrapper(crossing: Crossing): string {
  const storage = crossing.kind === "entry" ? "" : "static ";
  return lines(
    comment(crossing.name),
    storage + headOf(crossing, entryNameOf(crossing)),
    bodyOf(crossing, `(${crossing.name})`, "0"),
  );
}

/** Each function that the program hands over gets a wrapper of its own, which knows it by its slot. */
function callbackWrappers(crossing: Crossing): string {
  const { id, signature } = crossing;
  const slots = Array.from({ length: CALLBACKS_OF_A_TYPE }, (_, slot) => slot);
  const shared = `objmock_callback_${id}`;
  const target = {
    name: "objmock_target",
    type: { kind: "basic" as const, name: "objmock_code *", qualifiers: [] },
  };
  const typed = (code: string): string => `((__typeof__(&objmock_slot_${id}_0))${code})`;
  const slotWrapper = (slot: number): string => {
    const own = `objmock_target_of(${id}, ${slot})`;
    const handOn = `${shared}(${[own, ...argumentsOf(crossing)].join(", ")});`;
    const body = hasUnknownArguments(crossing)
      ? bodyOf(crossing, typed(own), own)
      : block(signature.result ? `return ${handOn}` : handOn);
    return lines(`static ${headOf(crossing, `objmock_slot_${id}_${slot}`)}`, body);
  };
  return lines(
    `static ${headOf(crossing, `objmock_slot_${id}_0`)};`,
    !hasUnknownArguments(crossing) && [
      `static ${headOf(crossing, shared, [target])}`,
      bodyOf(crossing, typed("objmock_target"), "objmock_target"),
    ],
    slots.map(slotWrapper),
    `static objmock_code *const objmock_slots_${id}[] = {${slots.map((slot) => `(objmock_code *)objmock_slot_${id}_${slot}`).join(", ")}, 0};`,
  );
}

function crossingRow(crossing: Crossing, isThere: boolean): string {
  const { id, kind, name, call, signature } = crossing;
  const code = (text: string): string => (isThere ? `(objmock_code *)${text}` : "0");

  const fields = [
    `OBJMOCK_${kind.toUpperCase()}`,
    call.id,
    hasUnknownArguments(crossing) ? -1 : signature.parameters.length,
    code(name),
    code(entryNameOf(crossing)),
    kind === "callback" ? `objmock_slots_${id}` : "0",
  ];
  return `{${fields.join(", ")}},`;
}

function hasLinks(shape: Shape): boolean {
  return (
    shape.kind === "pointer" ||
    (shape.kind === "array" ? hasLinks(shape.inner!) : shape.fields.some((field) => hasLinks(field.shape)))
  );
}

function shapeRow(shape: Shape): string {
  return `{sizeof(${typeNameOf(shape)}), ${hasLinks(shape) ? `objmock_links_${shape.id}` : "0"}},`;
}

/** Where a value has pointers, and what they lead to. */
function linksOf(shape: Shape, { callbackFor, shapes }: Boundary): string | undefined {
  if (!hasLinks(shape)) return undefined;
  const type = typeNameOf(shape);
  const offsetOf = ({ name }: Field): string => `__builtin_offsetof(${type}, ${name})`;
  const link = (part: Shape, offset: string, lengths: Field[] = [], count?: string): string[] => {
    if (part.kind !== "pointer") return hasLinks(part) ? [`{OBJMOCK_HOLDS, ${offset}, ${part.id}, 1},`] : [];
    if (part.callee)
      return callbackFor.has(part) ? [`{OBJMOCK_TO_FUNCTION, ${offset}, ${callbackFor.get(part)!.id}},`] : [];
    // A constant string may be shorter than its parameter says.
    const isFixed = count !== undefined && lengths.length === 0 && !(isText(part) && pointsAtConstant(part));
    const isBytes = lengths.length > 0 && isVoid(targetOf(part));
    const target = part.inner ?? (isBytes ? shapes.byte : undefined);
    const factors = lengths.map((length) => `{${offsetOf(length)}, sizeof(${typeNameOf(length.shape)})}`);
    const fields = [
      isText(part) && !isFixed ? "OBJMOCK_TO_TEXT" : "OBJMOCK_TO_DATA",
      offset,
      target?.id,
      isFixed ? `(${count})` : 1,
      Number(pointsAtConstant(part)),
      `{${factors.join(", ") || "{0}"}}`,
    ];
    return target ? [`{${fields.join(", ")}},`] : [];
  };
  const rows =
    shape.kind === "array"
      ? [`{OBJMOCK_HOLDS, 0, ${shape.inner!.id}, sizeof(${type}) / sizeof(${typeNameOf(shape.inner!)})},`]
      : shape.kind === "pointer"
        ? link(shape, "0")
        : shape.fields.flatMap((field) =>
            link(field.shape, offsetOf(field), field.lengths, field.usage.count),
          );
  return `static const struct objmock_link objmock_links_${shape.id}[] = ${block(rows, "{0}")};`;
}
