import assert from "node:assert/strict";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { Folder, NEARFAR } from "../support/cli.ts";
import { CASE } from "../support/worked_example.ts";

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
  const { stdout } = await folder.run(Deno.execPath(), ["run", "-A", config, "guarded.ts"]);
  assert.equal(stdout, "tidied\nAbortError\n");
});
