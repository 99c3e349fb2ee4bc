// Each API is a layer on the ordinary mocks: it installs a function of its own as a mock's `func`.
import { lines } from "./c-text.js";
import type { Spelling } from "./spelling.js";

export interface Layer {
  /** C for the header and the source, after the mocks. */
  header: string[];
  source: string[];
  /** Statements for the end of `objmock_reset`, and for `objmock_verify`. */
  atReset?: string[];
  atVerify?: string[];
  /** The mocks must be reset before `main`, since their zeroed state is not this layer's. */
  needsStartUp?: boolean;
}

export type LayerMaker = (mocks: Spelling[]) => Layer;

/** A public function of a layer. */
export interface ApiFunction {
  name: string;
  /** Its declaration, without the semicolon. */
  head: string;
  body: string;
  /** A macro of the same name notes the caller's line. */
  notesLine?: boolean;
}

export function joinLayers(...layers: Layer[]): Layer {
  return {
    header: layers.flatMap(({ header }) => header),
    source: layers.flatMap(({ source }) => source),
    atReset: layers.flatMap(({ atReset = [] }) => atReset),
    atVerify: layers.flatMap(({ atVerify = [] }) => atVerify),
    needsStartUp: layers.some(({ needsStartUp }) => needsStartUp),
  };
}

/** Declares the functions in the header, and defines them in the source. */
export function layerOf(functions: ApiFunction[]): Layer {
  const declarations = functions.map(({ head }) => `${head};`);
  const macros = functions
    .filter(({ notesLine }) => notesLine)
    .map(({ name }) => `#define ${name}(...) OBJMOCK_AT_THIS_LINE((${name})(__VA_ARGS__))`);
  return { header: [lines(declarations, macros)], source: functions.map(definition) };
}

/** Parentheses around the name keep its macro from applying. */
function definition({ name, head, body, notesLine }: ApiFunction): string {
  return lines(notesLine ? head.replace(`${name}(`, () => `(${name})(`) : head, body);
}
