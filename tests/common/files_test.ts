import assert from "node:assert/strict";
import { join } from "node:path";
import { writeAtomically } from "../../lib/common/files.ts";
import { writeUnnamed } from "../../lib/common/unnamed_files.ts";

function inFolder(name, test, options = {}) {
  Deno.test(name, options, async () => {
    const folder = await Deno.makeTempDir();
    await test((name) => join(folder, name)).finally(() => Deno.remove(folder, { recursive: true }));
  });
}

inFolder("a link is written through, and a file keeps its mode", async (file) => {
  await Deno.symlink("data/real.csv", file("link.csv"));
  await writeAtomically(file("link.csv"), "first");
  await Deno.chmod(file("data/real.csv"), 0o640);
  await writeAtomically(file("link.csv"), "second");
  assert.ok((await Deno.lstat(file("link.csv"))).isSymlink);
  assert.equal(await Deno.readTextFile(file("data/real.csv")), "second");
  assert.equal((await Deno.stat(file("data/real.csv"))).mode & 0o777, 0o640);

  await Deno.symlink("loop.csv", file("loop.csv"));
  await assert.rejects(writeAtomically(file("loop.csv"), ""), /loop\.csv: .*circle/);
});

inFolder("content that fails half-way leaves the earlier file, and no draft", async (file) => {
  await writeAtomically(file("a.csv"), "earlier");
  function* failing() {
    yield Uint8Array.of(1);
    throw new RangeError("half-way");
  }
  await assert.rejects(writeAtomically(file("a.csv"), failing()), RangeError);
  assert.equal(await Deno.readTextFile(file("a.csv")), "earlier");
  assert.equal([...Deno.readDirSync(file(""))].length, 1);
});

inFolder("a killed program's draft goes at the next write, and a live one's and a user's stay", async (file) => {
  const script = `import { writeAtomically } from "${import.meta.resolve("../../lib/common/files.ts")}";
    await writeAtomically(Deno.args[0], (async function* () {
      yield Uint8Array.of(1);
      console.log("half-way");
      await new Promise((resolve) => setTimeout(resolve, 60_000));
    })());`;
  const names = () => [...Deno.readDirSync(file(""))].map(({ name }) => name).sort();
  await using writer = new Deno.Command(Deno.execPath(), { args: ["eval", script, file("a.csv")], stdout: "piped" })
    .spawn();
  for await (const _ of writer.stdout) break;
  const [draft] = names();

  const elsewhere = (name) => `.${name}.nearfar_00000000_12345678.part`;
  const staying = [".a.csv.20240131.part", elsewhere("fresh"), "a.csv.part"];
  for (const name of [...staying, elsewhere("old")]) await Deno.writeTextFile(file(name), "");
  await Deno.utime(file(elsewhere("old")), 0, 0);
  await writeAtomically(file("a.csv"), "whole");
  assert.deepEqual(names(), [...staying, draft, "a.csv"].sort());

  writer.kill("SIGKILL");
  await writer.status;
  await writeAtomically(file("b.csv"), "another");
  assert.deepEqual(names(), [...staying, "a.csv", "b.csv"].sort());
});

inFolder("writers in one folder leave each other's drafts alone", async (file) => {
  await Promise.all(Array.from({ length: 40 }, (_, i) => writeAtomically(file(`${i}.csv`), "")));
  assert.equal([...Deno.readDirSync(file(""))].length, 40);
});

const mayMount = Deno.build.os === "linux" &&
  new Deno.Command("sh", { args: ["-c", "unshare -rm true"] }).outputSync().success;

inFolder("a full or read-only disk is named, with the file and a remedy", async (file) => {
  const script = `import { writeAtomically } from "${import.meta.resolve("../../lib/common/files.ts")}";
    await writeAtomically(Deno.args[0], new Uint8Array(1e5)).catch(({ message }) => console.log(message));`;
  const onDisk = async (options) => {
    const run = `mount -t tmpfs -o ${options} none "$2" && echo "$1" | "$0" run -A - "$2/a.csv"`;
    const args = ["-rm", "sh", "-c", run, Deno.execPath(), script, file("")];
    return new TextDecoder().decode((await new Deno.Command("unshare", { args }).output()).stdout);
  };
  assert.match(await onDisk("size=8k"), /a\.csv: The disk is full\.\nFree some space/);
  assert.match(await onDisk("ro"), /a\.csv: The disk is read-only\.\nWrite to another/);
}, { ignore: !mayMount });

inFolder("a file that the user did not name is replaced only while it is as it was left", async (file) => {
  const warnings = [];
  const write = (text) =>
    writeUnnamed(file("ff.next.csv"), (path) => writeAtomically(path, text), { onWarning: (w) => warnings.push(w) });
  await write("first");
  assert.equal(await write("second"), file("ff.next.csv"));
  assert.deepEqual(warnings, []);

  await Deno.writeTextFile(file("ff.next.csv"), ", and readings", { append: true });
  assert.equal(await write("third"), file("ff.next.2.csv"));
  assert.equal(await write("fourth"), file("ff.next.2.csv"));
  assert.equal(await Deno.readTextFile(file("ff.next.csv")), "second, and readings");
  assert.match(warnings[0], /ff\.next\.csv is not as nearfar left it/);
});
