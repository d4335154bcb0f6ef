// Parses and prints a file of JavaScript with oxc. usage: node oxc.cjs IN OUT
const fs = require("node:fs");
const { minifySync } = require("oxc-minify");

const [input, output] = process.argv.slice(2);
const options = { compress: false, mangle: false, codegen: { removeWhitespace: false } };
const { code, errors } = minifySync(input, fs.readFileSync(input, "utf8"), options);
if (errors.length > 0) throw new Error(errors[0].message);
fs.writeFileSync(output, code);
