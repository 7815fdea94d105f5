import assert from "node:assert/strict";
import { join } from "node:path";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { Folder, NEARFAR, ROOT } from "../support/cli.ts";
import { CASE, workedExample } from "../support/worked_example.ts";

Deno.test("Ctrl-C stops a basis, and leaves the earlier one and no litter", async () => {
  using folder = new Folder();
  // The decimal comma draws a warning, which shows that the command is at work.
  folder.write("case.toml", CASE.replace("0.5 m", "2,500 m"));
  folder.write("x.basis", "an earlier basis");
  await writeMesh(folder.file("platform.msh"), plateMesh(0.6, 0.6, 0.01));
  const args = [...NEARFAR, "basis", "case.toml", "-o", "x.basis", "--json"];
  const child = new Deno.Command(Deno.execPath(), { args, cwd: folder.path, stdout: "piped", stderr: "piped" }).spawn();
  for await (const _ of child.stderr.values({ preventCancel: true })) break;
  await new Promise((resolve) => setTimeout(resolve, 700));
  child.kill("SIGINT");
  const { signal, stdout } = await child.output();
  assert.deepEqual([signal, stdout.length], ["SIGINT", 0]);
  assert.equal(folder.read("x.basis"), "an earlier basis");
  assert.deepEqual(folder.names(), ["case.toml", "platform.msh", "x.basis"]);
});

Deno.test("guarded work finishes before Ctrl-C takes effect", async () => {
  using folder = new Folder();
  folder.write(
    "guarded.ts",
    `import { Session } from "${import.meta.resolve("../../cli/support/session.ts")}";
    const session = new Session();
    await session.guarded(async () => {
      const alive = setInterval(() => {}, 1000);
      Deno.kill(Deno.pid, "SIGINT");
      await new Promise((resolve) => session.run.signal.addEventListener("abort", resolve));
      clearInterval(alive);
      console.log("tidied");
    }).catch((error) => console.log(error.name));`,
  );
  const config = `--config=${import.meta.dirname}/../../deno.json`;
  const { code, stdout } = await folder.run(Deno.execPath(), ["run", "-A", config, "guarded.ts"]);
  assert.deepEqual([code, stdout], [130, "tidied\nAbortError\n"]);
});

Deno.test("a sweep ends by the signal that stops it, through the launcher too", async () => {
  using folder = await workedExample();
  const launcher = ["run", "-A", join(ROOT, "bin", "nearfar.js")];
  for (const [start, signal] of [[NEARFAR, "SIGINT"], [launcher, "SIGTERM"]]) {
    const args = [...start, "sweep", "band.toml", "band.csv", "-o", "band"];
    const child = new Deno.Command(Deno.execPath(), { args, cwd: folder.path, stdout: "piped", stderr: "piped" })
      .spawn();
    // Its first note is of the first job.
    for await (const _ of child.stderr.values({ preventCancel: true })) break;
    child.kill(signal);
    assert.equal((await child.output()).signal, signal);
  }
});

Deno.test("a file that outgrows a limit is named, and leaves no draft; so is standard output", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  using folder = await workedExample();
  const before = folder.names();
  const shell = (line) => folder.run("sh", ["-c", line, Deno.execPath(), ...NEARFAR]);
  const limited = await shell('ulimit -f 8; exec "$0" "$@" convert reference.csv -o copy.csv');
  assert.equal(limited.code, 1);
  assert.match(limited.stderr, /copy\.csv: The file is larger than/);
  assert.deepEqual(folder.names(), before);
  assert.match((await shell('"$0" "$@" inspect scan.csv >/dev/full')).stderr, /standard output: The disk is full/);
});
