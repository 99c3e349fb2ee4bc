import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { importOrder } from "./scripts/import-order.js";

export default typescript.config(
  { ignores: ["dist", "build", "examples/**/build"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**", "arch/**"],
    plugins: { objmock: { rules: { "import-order": importOrder } } },
    rules: {
      "objmock/import-order": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
);
