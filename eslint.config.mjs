import js from "@eslint/js";
import hooks from "eslint-plugin-react-hooks";
import globals from "globals";
import typescript from "typescript-eslint";

const source = { files: ["clients/Web/src/**/*.{ts,tsx}"] };

export default typescript.config(
  { ignores: ["artifacts", "clients/Web/dist", "clients/Web/generated"] },
  js.configs.recommended,
  { files: ["clients/Web/**"], rules: { "max-len": ["error", 120], "no-nested-ternary": "error" } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["clients/Web/tests/**/*.{ts,tsx}"], extends: [typescript.configs.recommended] },
  {
    ...source,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { hooks },
    rules: { "hooks/rules-of-hooks": "error", "hooks/exhaustive-deps": "error" },
  },
);
