/** nearfar away from its checkout. The installs take their dependencies from npm's cache, or else its registry. */
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../package.json" with { type: "json" };
import { filesUnder } from "../../scripts/bundle.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { workedExample } from "../support/worked_example.ts";

const SCRIPT = `
import { compareFields, InputError, loadBasis, readField, readSamples, reconstruct } from "nearfar";
import { writeReport } from "nearfar/report";

const fit = await reconstruct(await loadBasis("x.basis"), await readSamples("scan.csv"), { backend: "cpu" });
const pattern = await fit.farField({ step: 5 });
await writeReport("script.html", fit);
// @ts-expect-error: were the types missing, there would be no error.
const _wrong: string = fit.residual;
// @ts-expect-error: the same for the second entry.
const _title: Parameters<typeof writeReport>[2] = { title: 1 };
const refusal = await writeReport("scan.csv/report.html", fit).catch((error) => error);
const { total } = compareFields(pattern, await readField("reference.csv"));
console.log(JSON.stringify({ total, oneErrorClass: refusal instanceof InputError }));
`;

async function succeed(folder: Folder, program: string, args: string[], env?: Record<string, string>): Promise<string> {
  const { code, stdout, stderr } = await folder.run(program, args, env);
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stderr}`);
  return stdout.trim();
}

/** Runs the main job in the worked example's folder. The CPU backend needs the worker, and WebGPU the shaders. */
async function checkMainJob(folder: Folder, [program, ...start]: string[], backend: "cpu" | "auto"): Promise<void> {
  const job = "reconstruct case.toml scan.csv -o far.h5 --step 10 --reference reference.csv --report report.html";
  const result = await succeed(folder, program, [...start, ...job.split(" "), "--backend", backend, "--json"]);
  assert.ok(JSON.parse(result).error.total < 2e-3, result);
  // The libraries of these formats are loaded only when they are needed.
  await succeed(folder, program, [...start, "convert", "far.h5", "-o", "far.npz"]);
  const page = await Deno.readTextFile(join(ROOT, "web/generated/page.js"));
  assert.match(folder.read("report.html"), /<svg/);
  assert.ok(folder.read("report.html").includes(page.slice(0, 40)), "the report has no script");
}

async function install(folder: Folder, source: string): Promise<string> {
  folder.write("package.json", "{}");
  await succeed(folder, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source]);
  return folder.file("node_modules/.bin/nearfar");
}

Deno.test("the tarball installs a command, and a module with its types", async () => {
  using folder = await workedExample();
  const nearfar = await install(folder, await succeed(folder, join(ROOT, "task"), ["package", "-o", "packed"]));
  assert.equal(await succeed(folder, nearfar, ["--version"]), manifest.version);
  await checkMainJob(folder, [nearfar], "auto");

  folder.write("script.ts", SCRIPT);
  const permissions = ["read", "write", "env", "sys", "ffi"].map((name) => `--allow-${name}`);
  const deno = folder.file("node_modules/.bin/deno");
  const { total, oneErrorClass } = JSON.parse(
    await succeed(folder, deno, ["run", "--check", ...permissions, "script.ts"]),
  );
  assert.ok(total < 2e-3 && oneErrorClass);

  // A sweep starts the installed program again for its jobs, whatever the settings of the project around it.
  folder.write("deno.json", "not JSON");
  await succeed(folder, nearfar, "sweep band.toml band.csv -o band --step 10 --frequency 3GHz".split(" "));
});

Deno.test("an install from a git address builds itself, and runs the main job", async () => {
  using repository = new Folder();
  const unwanted = /^(\.git|node_modules|dist|web\/generated|nearfar-demo)$/;
  cpSync(ROOT, repository.path, { recursive: true, filter: (path) => !unwanted.test(relative(ROOT, path)) });
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((s) => ["-c", s]);
  for (const line of ["init --quiet", "add --all", "commit --quiet --no-verify --message=copy"]) {
    await succeed(repository, "git", [...settings, ...line.split(" ")]);
  }
  using folder = await workedExample();
  await checkMainJob(folder, [await install(folder, `git+${pathToFileURL(repository.path)}`)], "cpu");
});

Deno.test("compile embeds a bundle that runs with the checkout out of reach", async () => {
  using folder = await workedExample();
  // Deno stands in for its smaller runtime, which is a download. The result has every module but does not run.
  const binary = await succeed(folder, join(ROOT, "task"), ["compile", "-o", "made"], { DENORT_BIN: Deno.execPath() });
  const embedded = readFileSync(binary), scripts = filesUnder(folder.file("made/nearfar-bundle"), ".js");
  assert.ok(scripts.some((file) => file.endsWith("worker.js")));
  for (const file of scripts) assert.ok(embedded.includes(readFileSync(file)), `${file} is not embedded`);

  const flags = ["--quiet", "--no-config", "--no-npm", "--no-remote", "--allow-all", `--deny-read=${ROOT}`];
  await checkMainJob(folder, [Deno.execPath(), "run", ...flags, "made/nearfar-bundle/bin/binary.js"], "cpu");
});
