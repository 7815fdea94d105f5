import assert from "node:assert/strict";
import { join } from "node:path";
import { describeLibrary } from "../../ffi/library.ts";
import { fasterKernels, placesToLook } from "../../ffi/places.ts";
import { inFolder } from "../support/meshes.ts";

/** What a script prints, in a process of its own, since a process opens the library once. */
async function printed(script, env = {}) {
  const head = `import { describeLibrary, openLibrary } from "${import.meta.resolve("../../ffi/library.ts")}";`;
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args: ["eval", head + script], env }).output();
  return new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
}

const onLinux = Deno.build.target === "x86_64-unknown-linux-gnu";

Deno.test("old kernels on a new processor are replaced by the fastest that it can run", () => {
  const processor = (flags) => () => `model\t: 183\nflags\t\t: sse3 ${flags}\n`;
  assert.equal(fasterKernels("Prescott", processor("avx fma avx2")), "Haswell");
  const wide = processor("fma avx2 avx512f avx512dq avx512cd avx512bw avx512vl");
  assert.equal(fasterKernels("Prescott", wide), "SkylakeX");
  assert.equal(fasterKernels("Zen", wide), undefined);
  assert.equal(fasterKernels("Sandybridge", processor("avx")), undefined);
});

Deno.test("the library is loaded again for other kernels, unless the user chose them", {
  ignore: !onLinux || !describeLibrary().config.includes("DYNAMIC_ARCH"),
}, async () => {
  const script = `const name = openLibrary(() => "Nehalem").symbols.openblas_get_corename();
    console.log(Deno.UnsafePointerView.getCString(name), Deno.env.get("OPENBLAS_CORETYPE") ?? "unset");`;
  assert.equal(await printed(script, { OPENBLAS_CORETYPE: "" }), "Nehalem unset\n");
  assert.equal(await printed(script, { OPENBLAS_CORETYPE: "Core2" }), "Core2 Core2\n");
});

Deno.test("threads are no more than the cores that may be used, unless the user chose", async () => {
  const script = `Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 });
    console.log(String(describeLibrary().threads));`;
  const unset = { OPENBLAS_NUM_THREADS: "", OMP_NUM_THREADS: "", GOTO_NUM_THREADS: "" };
  assert.equal(await printed(script, unset), "1\n");
  const two = Math.min(2, navigator.hardwareConcurrency);
  assert.equal(await printed(script, { ...unset, OPENBLAS_NUM_THREADS: "2" }), `${two}\n`);
});

const hasCompiler = onLinux && new Deno.Command("sh", { args: ["-c", "command -v cc"] }).outputSync().success;

/** A library that answers as one build of OpenBLAS would, and takes its routines from the real one. */
async function standIn(path, config, parallel, flags = []) {
  const source = `const char *openblas_get_config() { return "${config}"; }
    int openblas_get_parallel() { return ${parallel}; }`;
  await Deno.writeTextFile(`${path}.c`, source);
  const real = describeLibrary().path;
  const args = [
    "-shared",
    "-fPIC",
    "-o",
    path,
    `${path}.c`,
    "-Wl,--no-as-needed",
    ...flags,
    real.includes("/") ? real : `-l:${real}`,
  ];
  assert.ok((await new Deno.Command("cc", { args }).output()).success);
}

Deno.test(
  "a build for 64-bit integers is refused, and a serial one is named",
  { ignore: !hasCompiler },
  () =>
    inFolder(async (folder) => {
      const NEARFAR_BLAS = join(folder, "blas.so");
      const script = "console.log(describeLibrary().advice.join())";
      await standIn(NEARFAR_BLAS, "OpenBLAS USE64BITINT", 1);
      assert.match(await printed(script, { NEARFAR_BLAS }), /cannot be used: .*64-bit integers/);
      await standIn(NEARFAR_BLAS, "OpenBLAS SINGLE_THREADED", 0);
      assert.match(await printed(script, { NEARFAR_BLAS }), /uses one core/);
    }),
);

Deno.test("OpenMP keeps to the quota on every thread, takes one in a worker, and is never unloaded", {
  ignore: !hasCompiler,
}, () =>
  inFolder(async (folder) => {
    const NEARFAR_BLAS = join(folder, "blas.so"), worker = join(folder, "worker.js");
    await standIn(NEARFAR_BLAS, "OpenBLAS USE_OPENMP", 2, ["-fopenmp"]);
    await Deno.writeTextFile(
      worker,
      `import { joinLibrary } from "${import.meta.resolve("../../ffi/library.ts")}";
      const { symbols } = Deno.dlopen("libgomp.so.1", { omp_get_max_threads: { parameters: [], result: "i32" } });
      const before = symbols.omp_get_max_threads();
      joinLibrary("${NEARFAR_BLAS}");
      console.log(before + " then " + symbols.omp_get_max_threads());
      close();`,
    );
    const script = `Object.defineProperty(navigator, "hardwareConcurrency", { value: 5 });
      openLibrary().close();
      console.log(Deno.readTextFileSync("/proc/self/maps").includes("libgomp") ? "loaded" : "unloaded");
      console.log(Deno.env.get("OMP_NUM_THREADS") || "unset");
      new Worker("file://${worker}", { type: "module" });`;
    const env = { NEARFAR_BLAS, OPENBLAS_NUM_THREADS: "", OMP_NUM_THREADS: "", GOTO_NUM_THREADS: "" };
    assert.equal(await printed(script, env), "loaded\nunset\n5 then 1\n");
    assert.equal(await printed(script, { ...env, OPENBLAS_NUM_THREADS: "3" }), "loaded\nunset\n3 then 1\n");
  }));

Deno.test("Fedora's threaded builds and conda's copy are looked for", () => {
  const places = placesToLook("linux", "/env");
  for (const place of ["libopenblaso.so.0", "/env/lib/libopenblas.so.0"]) assert.ok(places.includes(place), place);
});
