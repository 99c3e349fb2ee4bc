// The API for build scripts. Everything else in this package is private.
export { Refusal } from "./errors.js";
export { generateMocks, type GenerateOptions, type GenerateReport } from "./mock/generate.js";
export { listDeclarations, type Listing } from "./mock/list-declarations.js";
export { keepCallsFlags } from "./wrap/cflags.js";
export {
  type InspectedCall,
  type InspectedFile,
  type InspectedFunction,
  inspectFile,
} from "./wrap/inspect.js";
export type { Finding } from "./wrap/findings.js";
export { wrapFile, type WrapFileOptions, type WrappedFunction, type WrapReport } from "./wrap/wrap-file.js";
