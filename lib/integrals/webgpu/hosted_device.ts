/**
 * A device in a child process. Deno ends any process whose GPU is lost during a submission, with nothing to catch, and
 * a driver may crash too. Here that is the failure of one call.
 */
import { fileURLToPath } from "node:url";
import { GPU_HOLDER_FLAGS } from "../../../bin/permissions.js";
import { countChildMemory } from "../../common/peak_memory.ts";
import { framed, Inbox, type Reply, type Request } from "./channel.ts";
import { type Adapter, type Device, GpuFailure, type Submission } from "./device.ts";

const LOST = "the device was lost";

/** A submission that waits for its reply. */
interface Waiting {
  read(results: Float32Array): void;
  resolve(): void;
  reject(error: unknown): void;
}

/** The arguments with which this runtime runs the child. A script that is compiled, or imports by URL, has none. */
function hostArguments(): string[] | undefined {
  if (Deno.build.standalone) return Deno.env.get("NEARFAR_BINARY") === Deno.execPath() ? ["hold-gpu"] : undefined;
  const host = new URL("../../../cli/hold_gpu.ts", import.meta.url);
  return host.protocol === "file:" ? ["run", ...GPU_HOLDER_FLAGS, fileURLToPath(host)] : undefined;
}

export class HostedDevice implements Device {
  readonly #outbox: WritableStreamDefaultWriter<Uint8Array>;
  readonly #waiting = new Map<number, Waiting>();
  #lastRun = 0;
  #lost = false;

  private constructor(readonly adapter: Adapter, readonly host: Deno.ChildProcess, readonly inbox: Inbox<Reply>) {
    this.#outbox = host.stdin.getWriter();
    host.unref();
    this.#listen().catch(() => this.#abandon());
  }

  /** Starts the child, unless this program may not. */
  static startHost(): Deno.ChildProcess | undefined {
    const command = Deno.execPath(), args = hostArguments();
    if (!args || Deno.permissions.querySync({ name: "run", command }).state !== "granted") return undefined;
    const stderr = Deno.env.get("NEARFAR_DEBUG") ? "inherit" : "null";
    return new Deno.Command(command, { args, stdin: "piped", stdout: "piped", stderr }).spawn();
  }

  /** The machine's best adapter, if it has one. */
  static async open(host: Deno.ChildProcess): Promise<HostedDevice | undefined> {
    const inbox = new Inbox<Reply>(host.stdout);
    const { adapter, failure }: Partial<Reply> = await inbox.next()
      .then(({ message }) => message, () => ({ failure: "its driver did not start" }));
    if (adapter) return new HostedDevice(adapter, host, inbox);

    await host.stdin.close();
    if (failure) throw new GpuFailure(failure);
  }

  hold(id: number, data: Float32Array<ArrayBuffer>): void {
    this.#send({ call: "hold", id, data });
  }

  release(id: number): void {
    this.#send({ call: "release", id });
  }

  trim(): void {
    this.inbox.trim();
    this.#send({ call: "trim" });
  }

  run(submission: Submission, read: (results: Float32Array) => void): Promise<void> {
    if (this.#lost) return Promise.reject(new GpuFailure(LOST));
    return new Promise((resolve, reject) => {
      this.#waiting.set(++this.#lastRun, { read, resolve, reject });
      // The child keeps this process alive only while it has work.
      this.host.ref();
      this.#send({ call: "run", id: this.#lastRun, submission });
    });
  }

  /** A write fails only if the child has gone, which `#listen` sees too. */
  #send(request: Request): void {
    for (const piece of framed(request)) this.#outbox.write(piece).catch(() => {});
  }

  async #listen(): Promise<never> {
    while (true) {
      const { message: { id, failure, memory }, payload } = await this.inbox.next();
      const { read, resolve, reject } = this.#waiting.get(id)!;
      this.#waiting.delete(id);
      if (this.#waiting.size === 0) this.host.unref();
      countChildMemory(memory);

      if (failure !== undefined) reject(new GpuFailure(failure));
      else await Promise.try(read, new Float32Array(payload.buffer, 0, payload.length / 4)).then(resolve, reject);
    }
  }

  #abandon(): void {
    this.#lost = true;
    this.host.unref();
    this.#outbox.close().catch(() => {});
    countChildMemory(0);
    for (const { reject } of this.#waiting.values()) reject(new GpuFailure(LOST));
  }
}
