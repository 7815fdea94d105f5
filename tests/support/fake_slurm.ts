/** Stand-ins for Slurm's commands, which run nothing and note how they were called. */
import { delimiter } from "node:path";
import { Folder } from "./cli.ts";

/** One call of a command. `script` is its standard input, and `env` the variables of Slurm that it saw. */
export interface Call {
  program: string;
  args: string[];
  script: string;
  env: string[];
}

/** `sbatch` numbers its jobs from 101, and the others print the file of their name. They lead the PATH until disposal. */
export class FakeSlurm extends Folder {
  readonly #saved = new Map<string, string | undefined>();

  constructor(
    replies: { scontrol?: string; squeue?: string; cluster?: string } = {},
    env: Record<string, string> = {},
  ) {
    super();
    const number = `echo "$((100 + $(ls ./*.sbatch | wc -l)))${replies.cluster ? `;${replies.cluster}` : ""}"`;
    for (const program of ["sbatch", "squeue", "scancel", "scontrol"] as const) {
      this.write(`${program}.reply`, (replies as Record<string, string>)[program] ?? "");
      this.write(
        program,
        `#!/bin/sh
cd "$(dirname "$0")"
{ printf '%s\\n' "$@"; echo ---; cat; echo ---; env | grep -E '^S(LURM|QUEUE|CANCEL|BATCH)_'; } > "$((1000 + $(ls | wc -l))).${program}"
${program === "sbatch" ? number : `cat ${program}.reply`}
`,
      );
      Deno.chmodSync(this.file(program), 0o755);
    }
    for (const [name, value] of Object.entries({ ...env, PATH: this.path + delimiter + Deno.env.get("PATH") })) {
      this.#saved.set(name, Deno.env.get(name));
      Deno.env.set(name, value);
    }
  }

  /** In order. */
  calls(program?: string): Call[] {
    return this.names().filter((name) => /^\d/.test(name)).map((name) => {
      const [args, script, env] = this.read(name).split("---\n");
      return {
        program: name.split(".")[1],
        args: args.trim().split("\n"),
        script,
        env: env.split("\n").filter(Boolean),
      };
    }).filter((call) => program === undefined || call.program === program);
  }

  override [Symbol.dispose](): void {
    for (const [name, value] of this.#saved) value === undefined ? Deno.env.delete(name) : Deno.env.set(name, value);
    super[Symbol.dispose]();
  }
}
