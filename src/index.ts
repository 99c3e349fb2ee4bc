// The API for build scripts. Everything else in this package is private.
export { Refusal } from "./support/errors.js";
export { generateMocks, type GenerateOptions } from "./compat/index.js";
export type { GenerateReport } from "./mock/generate.js";
export { listDeclarations, type Listing } from "./mock/list-declarations.js";
export { keepCallsFlags } from "./toolchain/keep-calls.js";
export {
  type InspectedCall,
  type InspectedFile,
  type InspectedFunction,
  inspectFile,
} from "./wrap/inspect.js";
export type { Finding } from "./wrap/plan/findings.js";
export { wrapFile, type WrapFileOptions, type WrappedFunction, type WrapReport } from "./wrap/wrap-file.js";
export type { Warning, WarningCode } from "./warnings/codes.js";
