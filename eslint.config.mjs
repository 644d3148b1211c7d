import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts"] },
  js.configs.recommended,
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["clients/Web/**/*.js"], languageOptions: { globals: globals.browser } },
];
