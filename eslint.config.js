import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Imports point one way: a layer may use only the layers below it.
const LAYERS = [["cli"], ["suite"], ["wrap", "mock"], ["elf", "asm", "arch", "header", "dwarf"]];

const layerRules = LAYERS.flatMap((layer, depth) => {
  const above = LAYERS.slice(0, depth).flat();
  if (above.length === 0) return [];
  const pattern = { regex: `/(${above.join("|")})/`, message: "Imports point down the layers." };
  return {
    files: layer.map((folder) => (folder === "arch" ? "arch/**" : `src/${folder}/**`)),
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
});

export default typescript.config(
  { ignores: ["dist", "build", "examples/**/build"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**", "arch/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layerRules,
);
