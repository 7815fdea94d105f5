/** ./task and .ci/run, in a copy of the checkout whose program and package manager are small stand-ins. */
import assert from "node:assert/strict";
import { cpSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { denoFlags } from "../../bin/permissions.js";
import { ROOT } from "../../scripts/programs.ts";

const PROGRAM = `
if (Deno.args[0] === "wait") setInterval(() => console.log(Deno.pid), 20);
else {
  const may = (name: string) => Deno.permissions.querySync({ name } as Deno.PermissionDescriptor).state === "granted";
  console.log(JSON.stringify({ folder: Deno.cwd(), args: Deno.args, net: may("net"), write: may("write") }));
  Deno.exit(2);
}`;

async function withCopy(test: (root: string, elsewhere: string) => Promise<void>): Promise<void> {
  const scratch = await Deno.realPath(await Deno.makeTempDir());
  const root = join(scratch, "a check'out"), elsewhere = join(scratch, `else "where"`);
  try {
    for (const path of ["task", ".ci", "scripts", "bin", "deno.json", "package.json", "package-lock.json"]) {
      cpSync(join(ROOT, path), join(root, path), { recursive: true });
    }
    const { stdout: checksum } = await run("sh", ["-c", "cksum <package-lock.json"], root);
    await write(join(root, "node_modules/.nearfar-installed"), checksum);
    symlinkSync(join(ROOT, "node_modules/deno"), join(root, "node_modules/deno"));
    await Deno.mkdir(join(root, "node_modules/.bin"));
    // As Deno's package leaves it. A bare `deno` in a task would run this link as a script.
    symlinkSync("../deno/deno", join(root, "node_modules/.bin/deno"));
    for (const path of ["cli/main.ts", "conformance/main.ts"]) await write(join(root, path), PROGRAM);
    for (const folder of [elsewhere, join(root, "lib")]) await Deno.mkdir(folder);
    await write(join(root, "scripts/find_blas.ts"), 'throw new Error("There is none.");');
    await write(join(root, "web/generated/page.js"), "");
    await test(root, elsewhere);
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

async function write(path: string, text: string): Promise<void> {
  await Deno.mkdir(dirname(path), { recursive: true });
  await Deno.writeTextFile(path, text, { mode: 0o755 });
}

async function run(program: string, args: string[], cwd: string, env: Record<string, string> = {}) {
  const options = { args, cwd, env: { NEARFAR_NO_INSTALL: "1", ...env } };
  const { code, stdout, stderr } = await new Deno.Command(program, options).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

Deno.test("./task keeps the caller's folder, the arguments and the exit status", () =>
  withCopy(async (root, elsewhere) => {
    const args = ["a b", `it's "$HOME" *`, "", "--json"];
    symlinkSync(join(root, "task"), join(elsewhere, "link"));
    for (const name of ["nearfar", "demo", "conformance"]) {
      const { code, stdout, stderr } = await run(join(elsewhere, "link"), [name, ...args], elsewhere);
      const seen = JSON.parse(stdout);
      assert.deepEqual([code, stderr, seen.folder], [2, "", elsewhere]);
      assert.deepEqual(seen.args, name === "demo" ? ["demo", ...args] : args);
    }
    const unknown = await run(join(root, "task"), ["tset"], elsewhere);
    assert.deepEqual([unknown.code, unknown.stdout], [2, ""]);
    assert.match(unknown.stderr, /no task "tset"/);
  }));

Deno.test("only serve has the network, and it cannot write", () =>
  withCopy(async (root, elsewhere) => {
    const binary = [Deno.execPath(), "run", "-A", join(root, "bin/binary.ts")];
    for (const [program, ...start] of [[join(root, "task"), "nearfar"], [join(root, "bin/nearfar.js")], binary]) {
      for (const command of ["serve", "reconstruct", "sweep"]) {
        const { net, write } = JSON.parse((await run(program, [...start, command, "serve"], elsewhere)).stdout);
        assert.deepEqual({ net, write }, { net: command === "serve", write: command !== "serve" });
      }
    }
    assert.ok(!denoFlags(["compare"]).some((flag) => flag.startsWith("--allow-run")));
  }));

Deno.test("a signal to ./task or to the installed command ends the program", () =>
  withCopy(async (root) => {
    const task = [join(root, "task"), "nearfar"], installed = [join(root, "bin/nearfar.js")];
    const trials = [[task, "SIGINT", 130], [task, "SIGKILL", 137], [installed, "SIGTERM", 143], [
      installed,
      "SIGINT",
      130,
    ]] as const;
    for (const [[program, ...start], signal, status] of trials) {
      const args = [...start, "wait"], env = { NEARFAR_NO_INSTALL: "1" };
      const child = new Deno.Command(program, { args, env, stdout: "piped" }).spawn();
      let sent = false;
      // The pipe closes only when the program itself has gone.
      for await (const _ of child.stdout) {
        if (!sent) child.kill(signal);
        sent = true;
      }
      assert.equal((await child.status).code, status);
    }
  }));

Deno.test("./task says what is missing, then has apt-get install it", () =>
  withCopy(async (root, elsewhere) => {
    const tools = join(elsewhere, "tools");
    await write(join(tools, "ldconfig"), "#!/bin/sh\n");
    await write(join(tools, "sudo"), '#!/bin/sh\nexec "$@"\n');
    await write(join(tools, "apt-get"), '#!/bin/sh\necho "$@" >> calls\n');
    const env = {
      PATH: `${tools}:${Deno.env.get("PATH")}`,
      NEARFAR_NO_INSTALL: "",
      NEARFAR_BLAS: "",
    };
    const { stdout, stderr } = await run(join(root, "task"), ["nearfar", "doctor"], elsewhere, env);
    assert.deepEqual(JSON.parse(stdout).args, ["doctor"]);
    if (Deno.build.os !== "linux") return;
    assert.match(stderr, /installing system packages .* libopenblas0-pthread libvulkan1 mesa-vulkan-drivers/);
    assert.match(await Deno.readTextFile(join(elsewhere, "calls")), /^update.*\ninstall .*libopenblas0-pthread/);
  }));

Deno.test(".ci/run adds up the counts, and a task that fails without any is one failure", () =>
  withCopy(async (root, elsewhere) => {
    const closing = async (slurm: string): Promise<[number, string | undefined]> => {
      const replies = `test) echo "ok | 7 passed (3 steps) | 0 failed (2s)";; test:slurm) ${slurm};;`;
      await write(join(root, "task"), `#!/bin/sh\ncase $1 in ${replies} *) echo "4 passed, 0 failed";; esac\n`);
      const { code, stdout } = await run("bash", [join(root, ".ci/run")], elsewhere);
      return [code, stdout.trimEnd().split("\n").at(-1)];
    };
    assert.deepEqual(await closing('echo "ok | 1 passed | 0 failed (9s)"'), [0, "12 passed, 0 failed"]);
    assert.deepEqual(await closing('echo "FAILED | 1 passed | 2 failed (9s)"; exit 1'), [1, "12 passed, 2 failed"]);
    assert.deepEqual(await closing("exit 1"), [1, "11 passed, 1 failed"]);
  }));
