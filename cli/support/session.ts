import { traced } from "../../lib/common/provenance.ts";
import type { RunOptions } from "../../lib/common/run.ts";
import { withFlags } from "./command.ts";
import { ProgressMeter } from "./progress.ts";
import { print, tell, terminalColumns, write } from "./streams.ts";

/** What a command has to say: `json` with `--json`, and `text` without. */
export interface Outcome {
  json: Record<string, unknown>;
  text: string;
  /** Set when the command has a result to print but did not succeed; the exit status is then 1. */
  failure?: string;
  /** Set when all went well, but the result does not meet its specification; the exit status is then 3. */
  missed?: boolean;
}

/** One run of one command: its progress, its warnings and its answer to Ctrl-C. */
export class Session {
  /** Each distinct warning so far, for reports and `--json`. */
  readonly warnings: string[] = [];
  /** To pass to every long call of the library. */
  readonly run: Required<RunOptions>;
  readonly #stop = new AbortController();
  readonly #meter = new ProgressMeter({
    write: (text) => write(Deno.stderr, text),
    columns: terminalColumns(),
    now: () => performance.now() / 1000,
  });

  constructor() {
    this.run = {
      signal: this.#stop.signal,
      onProgress: (progress) => this.#meter.update(progress),
      onWarning: (text) => {
        const message = withFlags(text);
        if (this.warnings.includes(message)) return;
        this.warnings.push(message);
        this.note(`Warning: ${message}`);
      },
    };
  }

  /** Prints a line on standard error, clear of the progress bar. */
  note(message: string): void {
    this.#meter.clear();
    tell(message);
  }

  /**
   * Runs work that must tidy up after itself, such as writing files. Elsewhere Ctrl-C ends the process at once, even
   * inside a native call. In here the first one only aborts `run.signal`, and ends the process once the work has
   * stopped. A second one ends it at once.
   */
  async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    const signals: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
    const listeners = signals.map((signal) => [signal, () => interrupt(signal)] as const);
    const release = (): void => listeners.forEach((listener) => Deno.removeSignalListener(...listener));
    const interrupt = (signal: Deno.Signal): void => {
      release();
      this.#stop.abort();
      addEventListener("unload", () => endBy(signal));
    };
    listeners.forEach((listener) => Deno.addSignalListener(...listener));
    try {
      const result = await work();
      this.run.signal.throwIfAborted();
      return result;
    } finally {
      if (!this.run.signal.aborted) release();
    }
  }

  /** Does a command's work and prints its outcome, with the record of what it was made from. */
  static async perform(flags: { json?: boolean }, work: (session: Session) => Promise<Outcome>): Promise<void> {
    const session = new Session(), about = { command: Deno.args[0], options: { ...flags, json: undefined } };
    const { json, text, failure, missed, record } = await traced(about, async (record) => {
      const outcome = await work(session).finally(() => session.#meter.clear());
      return { ...outcome, record: record() };
    });

    print(flags.json ? serialise({ ...record, ...json, warnings: session.warnings }) : text);
    if (failure) throw new Error(failure);
    if (missed) Deno.exitCode = 3;
  }
}

/** A shell stops a loop of commands only if one ends by the signal. Windows has no such end, but a status for it. */
function endBy(signal: Deno.Signal): void {
  if (Deno.build.os === "windows") Deno.exit(130);
  Deno.kill(Deno.pid, signal);
  // Deno acts on it in another thread, which must get there before this one exits.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5000);
}

/** JSON with the control characters that `JSON.stringify` leaves escaped too. */
function serialise(json: Record<string, unknown>): string {
  return JSON.stringify(json).replace(/\p{Cc}/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
