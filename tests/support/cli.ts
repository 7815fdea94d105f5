import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The root of the repository. */
export const ROOT: string = fileURLToPath(new URL("../..", import.meta.url));

/** The arguments of Deno that start the command line. */
export const NEARFAR: string[] = ["run", "--quiet", "-A", join(ROOT, "cli", "main.ts")];

/** How a process ended. */
export interface Ended {
  code: number;
  stdout: string;
  stderr: string;
}

/** A folder that is removed with its `using` declaration. */
export class Folder implements Disposable {
  readonly path: string = Deno.makeTempDirSync({ prefix: "nearfar-test-" });

  file(name: string): string {
    return join(this.path, name);
  }

  read(name: string): string {
    return Deno.readTextFileSync(this.file(name));
  }

  write(name: string, content: string | Uint8Array): void {
    Deno.writeFileSync(this.file(name), typeof content === "string" ? new TextEncoder().encode(content) : content);
  }

  names(): string[] {
    return [...Deno.readDirSync(this.path)].map(({ name }) => name).sort();
  }

  /** Runs a program here. */
  async run(program: string, args: string[], env: Record<string, string> = {}): Promise<Ended> {
    const options = { args, cwd: this.path, env: { NO_COLOR: "1", ...env }, stdin: "null" } as const;
    const { code, stdout, stderr } = await new Deno.Command(program, options).output();
    return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  }

  /** Runs `nearfar` here, with arguments that are split at spaces. */
  nearfar(line: string): Promise<Ended> {
    return this.run(Deno.execPath(), [...NEARFAR, ...line.split(" ").filter(Boolean)]);
  }

  /** Runs a command that must succeed, and parses its one line of `--json`. */
  // deno-lint-ignore no-explicit-any
  async json(line: string): Promise<any> {
    const { code, stdout, stderr } = await this.nearfar(`${line} --json`);
    assert.equal(code, 0, `${line}\n${stderr}`);
    return JSON.parse(stdout);
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.path, { recursive: true });
  }
}
