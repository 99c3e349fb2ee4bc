// The package has types, but its "exports" map hides them.
declare module "capstone-wasm" {
  export function loadCapstone(module?: object): Promise<void>;
}
