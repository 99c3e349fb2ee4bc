/** An emulated board that `objmock test --target` can build for and run on. */
export interface Board {
  name: string;
  compiler: string;
  /** For compiling and linking. */
  flags: string[];
  /** In the package. */
  startUp: string;
  linkerScript: string;
  linkFlags: string[];
  /** The program's path follows these words. */
  emulator: string[];
}
