import assert from "node:assert/strict";
import { dirname, join, relative, sep } from "node:path";
import { ROOT } from "./support/cli.ts";

/** From the bottom up: a layer imports only those before it. */
const LIB =
  `common linalg inference geometry pattern waves integrals scatter basis formats measurement room fit plan transform
  analysis source diagnosis placement study demo`.split(/\s+/);
const inLib = (folder) => join("lib", folder);
const LAYERS = ["ffi", ...LIB.map(inLib), "web", ...["job", "engine", "sweep"].map(inLib), "mod.ts", "cli"];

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
  assert.deepEqual(upward, []);
  assert.deepEqual(files.filter((file) => layerOf(file) < 0), []);
});

Deno.test("only ffi opens native code, and the library neither prints nor exits", () => {
  const code = (file) => Deno.readTextFileSync(file).replace(/\/\*\*.*?\*\//gs, "");
  const using = (pattern) => files.filter((file) => pattern.test(code(file))).map((file) => relative(ROOT, file));
  assert.deepEqual(using(/Deno\.dlopen/).sort(), [join("ffi", "library.ts"), join("ffi", "system.ts")]);
  assert.deepEqual(using(/console\.\w+\(|Deno\.exit/).filter((file) => /^(lib|ffi)/.test(file)), []);
});
