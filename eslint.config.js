// CommonJS, because "type": "module" in package.json would break JupyterLab's own scripts in .venv.
const js = require("@eslint/js");
const globals = require("globals");

// The files are plain scripts, joined into the page. Each names what it takes from and gives to the others.
module.exports = [
  js.configs.recommended,
  {
    files: ["hetsync_lib/**/*.js"],
    languageOptions: { ecmaVersion: 2022, sourceType: "script", globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", 120],
      "no-eval": "error",
      "no-new-func": "error",
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-restricted-properties": ["error", { property: "innerHTML", message: "Text stays text: use textContent." }],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
