import assert from "node:assert/strict";
import { dirname, join, relative, sep } from "node:path";
import { ROOT } from "./support/cli.ts";

const inLib = (folders) => folders.split(" ").map((folder) => join("lib", folder));

/** From the bottom up: a layer imports only those before it. The method lies under the file formats. */
const LAYERS = [
  "ffi",
  ...inLib("common linalg inference geometry pattern waves integrals scatter basis"),
  ...inLib("measurement learning room causes fit transform"),
  ...inLib("formats reading plan analysis budget source diagnosis placement study demo"),
  "web",
  ...inLib("job engine sweep"),
  "mod.ts",
  "cli",
];

/** A case may name its probe by a file, which a fit that is given no other probe has to read. */
const EXCEPTION = `${join("lib", "measurement", "samples.ts")} imports ../reading/probe.ts`;

function sources(path) {
  if (Deno.statSync(path).isFile) return /\.tsx?$/.test(path) ? [path] : [];
  return [...Deno.readDirSync(path)].flatMap(({ name }) => sources(join(path, name)));
}

const layerOf = (file) => LAYERS.findIndex((layer) => (relative(ROOT, file) + sep).startsWith(layer + sep));
const files = ["ffi", "lib", "mod.ts", "web", "cli"].flatMap((path) => sources(join(ROOT, path)));

Deno.test("imports go one way", () => {
  const upward = files.flatMap((file) =>
    [...Deno.readTextFileSync(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .filter(([, target]) => layerOf(join(dirname(file), target)) > layerOf(file))
      .map(([, target]) => `${relative(ROOT, file)} imports ${target}`)
  );
  assert.deepEqual(upward, [EXCEPTION]);
  assert.deepEqual(files.filter((file) => layerOf(file) < 0), []);
});

Deno.test("only ffi opens native code, and the library neither prints nor exits", () => {
  const code = (file) => Deno.readTextFileSync(file).replace(/\/\*\*.*?\*\//gs, "");
  const using = (pattern) => files.filter((file) => pattern.test(code(file))).map((file) => relative(ROOT, file));
  assert.deepEqual(using(/Deno\.dlopen/).sort(), [join("ffi", "library.ts"), join("ffi", "system.ts")]);
  assert.deepEqual(using(/console\.\w+\(|Deno\.exit/).filter((file) => /^(lib|ffi)/.test(file)), []);
});
