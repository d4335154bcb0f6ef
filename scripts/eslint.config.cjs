const js = require("@eslint/js");

module.exports = [
  js.configs.recommended,
  { files: ["benches/*.cjs"], languageOptions: { globals: { process: "readonly" } } },
  // Nothing in the run-time calls most of it: translated programs do.
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "script", globals: { Buffer: "readonly", console: "readonly", process: "readonly", require: "readonly" } },
    rules: { "no-unused-vars": ["error", { vars: "local" }] },
  },
];
