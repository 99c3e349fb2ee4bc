// The calls that cross a unit's boundary: into its functions, out to those of other files, and out through pointers.
import type { SourceDeclaration } from "../header/parse.js";
import { declare } from "../header/print.js";
import { type CType, type FunctionType, functionTypeOf, pointerTo, underlying } from "../header/types.js";
import { isSupportCall } from "../mock/select/library-calls.js";
import { type Signature, signatureOf, whyUnmockable } from "../mock/select/signature.js";
import { digestOf } from "../support/digest.js";
import type { TranslationUnit } from "../toolchain/preprocess.js";
import { type Field, type Measure, measuresOf, type NamedMember, type Shape, Shapes } from "./shapes.js";
import { indexedMembers, usageOfParameter } from "./lengths.js";

export interface Crossing {
  id: number;
  /** An allocator's calls are logged without their data. A callback stands for all functions of its type. */
  kind: "entry" | "external" | "allocator" | "callback";
  name: string;
  declaration?: SourceDeclaration;
  type: FunctionType;
  signature: Signature;
  /** A struct of the arguments and the result. */
  call: Shape;
}

export interface Boundary {
  shapes: Shapes;
  crossings: Crossing[];
  /** The variables that both sides can change, as a struct of pointers to them. */
  variables: Shape;
  callbackFor: Map<Shape, Crossing>;
  measures: Measure[];
  /** The functions that are defined here or called from here, but cannot be recorded. */
  leftOut: { name: string; reason: string }[];
  /** A trace can be read only with the boundary that it was recorded with. */
  digest: string;
}

const ALLOCATORS = ["malloc", "calloc", "realloc", "free", "strdup", "strndup", "aligned_alloc"];
/** Their results follow from their arguments, so a test can call them again. */
const COMPUTES_ONLY =
  /^(_\w+|(mem|str|wcs|stp)[a-z_]+|bzero|v?sn?printf|v?sscanf|ato[ifl]+|is[a-z]+|to(low|upp)er|l?l?(abs|div)|qsort|bsearch|localeconv|hton[sl]|ntoh[sl]|pthread_(mutex|cond|rwlock|once|spin)\w*|(a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow|sqrt|cbrt|hypot|ceil|floor|l?l?round|trunc|fabs|fmod|fmin|fmax|modf|frexp|ldexp|nan|copysign)[fl]?)$/;
const OPAQUE_IN_LIBC = /\b(FILE|_IO_FILE|DIR|pthread_\w+|sem_t|locale_t|jmp_buf|va_list|mbstate_t)\b/;

export function boundaryOf(unit: TranslationUnit): Boundary {
  const declarations = [...unit.declarations.values()];
  const written = declarations.filter(({ definition }) => definition && !definition.inclusion.isSystem);
  const code = written.flatMap(({ body }) => body);
  const mentioned = new Set(code.map(({ text }) => text));
  const shapes = new Shapes((type) => OPAQUE_IN_LIBC.test(declare(type)), indexedMembers(code));
  const boundary: Omit<Boundary, "variables" | "measures" | "digest"> = {
    shapes,
    crossings: [],
    callbackFor: new Map(),
    leftOut: [],
  };

  const add = (
    kind: Crossing["kind"],
    name: string,
    type: FunctionType,
    declaration?: SourceDeclaration,
  ): Crossing => {
    const id = boundary.crossings.length;
    const signature = signatureOf(type);
    const members: NamedMember[] = [
      ...signature.parameters.map(({ stored }, index) => ({
        name: `arg${index}`,
        label: type.parameters[index]!.name,
        type: stored,
        usage: usageOfParameter(
          type.parameters[index]!.name,
          type.parameters[index]!.type,
          declaration?.body ?? [],
        ),
      })),
      ...(signature.result ? [{ name: "result", type: signature.result.stored }] : []),
    ];
    const call = shapes.of(structOf(`objmock_call_${id}`, members), `*(struct objmock_call_${id} *)0`);
    const crossing = { id, kind, name, type, signature, call, ...(declaration && { declaration }) };
    boundary.crossings.push(crossing);
    return crossing;
  };
  for (const declaration of declarations) {
    const type = functionTypeOf(declaration);
    const kind = type && kindOfCrossing(declaration, mentioned);
    const reason = kind && whyNotRecorded(type);
    if (reason) boundary.leftOut.push({ name: declaration.name, reason });
    else if (kind) add(kind, declaration.name, type, declaration);
  }

  const shared = declarations.filter((found) => isSharedVariable(found, mentioned));
  const pointers = shared.map(({ name, type }) => ({ name, type: pointerTo(type) }));
  const variables = shapes.of(structOf("objmock_variables", pointers), "*(struct objmock_variables *)0");
  for (const field of variables.fields) field.lengths = [];
  // The loop also visits the shapes that it adds.
  const byType = new Map<string, Crossing>();
  for (const shape of shapes.all) {
    const { callee } = shape;
    if (!callee || callee.variadic || whyNotRecorded(callee)) continue;
    const spelled = declare(signatureOf(callee).type);
    if (!byType.has(spelled)) byType.set(spelled, add("callback", "", callee));
    boundary.callbackFor.set(shape, byType.get(spelled)!);
  }
  const measures = measuresOf(shapes.all);
  const heads = boundary.crossings.map(
    ({ kind, name, type }) => `${kind} ${declare(signatureOf(type).type, name)}`,
  );
  return {
    ...boundary,
    variables,
    measures,
    digest: digestOf([...heads, ...measures.map(({ expression }) => expression)]),
  };
}

function kindOfCrossing(found: SourceDeclaration, mentioned: Set<string>): Crossing["kind"] | undefined {
  const { name, isDefined, isStatic, isInline, isInBlock, token } = found;
  if (isDefined) return isStatic || isInline ? undefined : "entry";
  if (!mentioned.has(name) || isStatic || isInBlock || isSupportCall(name)) return undefined;
  if (token.inclusion.isSystem && ALLOCATORS.includes(name)) return "allocator";
  return token.inclusion.isSystem && COMPUTES_ONLY.test(name) ? undefined : "external";
}

function whyNotRecorded(type: FunctionType): string | undefined {
  const { parameters, result, type: outside } = signatureOf(type);
  const values = [...parameters, ...(result ? [result] : [])];
  if (values.some(({ atomic }) => atomic) || declare(outside).includes("[*]"))
    return "its types are atomic, or have a variable length";
  if (type.variadic && parameters.length === 0) return "it has only variable arguments";
  return whyUnmockable(type);
}

function isSharedVariable(found: SourceDeclaration, mentioned: Set<string>): boolean {
  const type = underlying(found.type);
  const { qualifiers } = type.kind === "array" ? underlying(type.element) : type;
  const isPlain =
    !found.isStatic && !found.isThreadLocal && !found.isInBlock && !found.token.inclusion.isSystem;
  const isFixed = qualifiers.includes("const");
  return isPlain && !functionTypeOf(found) && !isFixed && mentioned.has(found.name);
}

function structOf(tag: string, members: NamedMember[]): CType {
  return { kind: "tagged", qualifiers: [], definition: { keyword: "struct", tag, members } };
}

export function parametersOf({ call }: Crossing): Field[] {
  return call.fields.filter(({ name }) => name !== "result");
}

export function resultFieldOf({ call }: Crossing): Field | undefined {
  return call.fields.find(({ name }) => name === "result");
}

/** It is declared as `int f()`, and not defined here, so nothing tells its arguments. */
export function hasUnknownArguments({ kind, type }: Crossing): boolean {
  return kind !== "entry" && !type.hasPrototype && type.parameters.length === 0;
}

/** A test can call it again, so the trace need not have it. */
export function staysReal(name: string): boolean {
  return ALLOCATORS.includes(name) || COMPUTES_ONLY.test(name) || isSupportCall(name);
}
