/**
 * A long band's transforms and figures, shared with workers. A result stays in the worker that made it, and a stand-in
 * here asks for its fields. Whatever a worker fails at, or is asked once the job is over, is done again here, so the
 * results and the errors are those of one thread.
 */
import { blasThreads } from "../../ffi/call.ts";
import { library } from "../../ffi/library.ts";
import type { Analysis } from "../analysis/result.ts";
import { evenRuns } from "../common/runs.ts";
import type { Later, RunOptions } from "../common/run.ts";
import { ask } from "../common/workers.ts";
import type { Field, Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Transformation, TransformOptions } from "../transform/result.ts";
import type { PortScan, Sharing } from "../transform/transform.ts";
import { type Call, plainPart, type Reply } from "./helper_calls.ts";

/** A worker takes most of a second to start and warm up, which fewer readings than this do not repay. */
const WORTH_SHARING = 1.2e6;

/** Reading and writing stay on one thread, so more would gain little. */
const MOST_THREADS = 8;

/** One worker. Calls that are made together go in one message, in which the points that they share are copied once. */
class Helper implements Disposable {
  readonly #worker = new Worker(new URL("./helper_worker.ts", import.meta.url), { type: "module" });
  readonly #gone = Promise.withResolvers<void>();
  readonly #waiting: { call: Call; answer(reply: Reply): void }[] = [];
  #turn = Promise.resolve();

  /** Starts a call. Its value is undefined if the worker gave none. */
  start<T>(call: Call): Later<T | undefined> {
    const replied = new Promise<Reply>((answer) => {
      const sent = { ...call, options: plainPart(call.options) };
      if (this.#waiting.push({ call: sent, answer }) === 1) this.#turn = this.#turn.then(() => this.#send());
    });
    return async ({ signal, onWarning }) => {
      const reply = await replied;
      signal?.throwIfAborted();
      for (const warning of reply?.warnings ?? []) onWarning?.(warning);
      return reply?.value as T | undefined;
    };
  }

  [Symbol.dispose](): void {
    this.#worker.terminate();
    this.#gone.resolve();
  }

  async #send(): Promise<void> {
    const batch = this.#waiting.splice(0), message = { blas: library().path, calls: batch.map(({ call }) => call) };
    const asked = ask<Reply[]>(this.#worker, message).catch(() => this[Symbol.dispose]());
    const replies = await Promise.race([this.#gone.promise, asked]);
    batch.forEach(({ answer }, i) => answer(replies?.[i]));
  }
}

/** The workers of one job. There are none until a band is shared. */
export class Helpers implements Disposable {
  readonly #hired = new DisposableStack();

  constructor(readonly signal?: AbortSignal, readonly worthSharing = WORTH_SHARING) {}

  /** The first of the scans are left to the caller, who is busy with those while the workers do the rest. */
  readonly share: Sharing = (scans, options, here) => {
    const readings = scans.reduce((sum, { field }) => sum + field.positionOf.length, 0);
    if (readings < this.worthSharing || this.#hired.disposed) return [];
    const stop = (): void => this[Symbol.dispose]();
    this.signal?.addEventListener("abort", stop);
    this.#hired.defer(() => this.signal?.removeEventListener("abort", stop));

    const longest = Math.ceil(scans.length / Math.min(MOST_THREADS, blasThreads()));
    return evenRuns(scans.length, longest).flatMap(([first, count]) => {
      if (first === 0) return Array(count).fill(undefined);
      const helper = this.#hired.use(new Helper());
      return scans.slice(first, first + count).map((scan, key) => transformed(helper, key, scan, options, here));
    });
  };

  [Symbol.dispose](): void {
    this.#hired.dispose();
  }
}

function transformed(
  helper: Helper,
  key: number,
  scan: PortScan,
  options: TransformOptions,
  here: Parameters<Sharing>[2],
): Later<Transformation> {
  const given = { field: scan.field, measurement: plainPart(scan.measurement) };
  const started = helper.start<Transformation>({ key, method: "transform", given, options });
  return async (run) => {
    const plain = await started(run);
    if (!plain) return await here(scan, run);

    let again: Promise<Transformation> | undefined;
    return { ...plain, ...standIn(helper, key, () => again ??= here(scan, {})) };
  };
}

/** The functions of a result that a worker holds. */
function standIn(
  helper: Helper,
  key: number,
  local: () => Promise<Transformation>,
): Pick<Radiator, "fieldAt" | "errorsAt" | "startAnalysis"> {
  const fieldAt = async <P extends Points>(given: P, options: RunOptions = {}): Promise<P & Field> => {
    const own = await helper.start<Field>({ key, method: "fieldAt", given, options })(options);
    return own ? { ...given, ...own } : await (await local()).fieldAt(given, options);
  };
  const errorsAt: Radiator["errorsAt"] = async (given, options = {}) =>
    await helper.start<Float64Array[]>({ key, method: "errorsAt", given, options })(options) ??
      await (await local()).errorsAt!(given, options);

  return {
    fieldAt,
    errorsAt,
    startAnalysis(this: Radiator, options): Later<Analysis | undefined> | undefined {
      // A copy with other functions, as when the room's doubt is added, is no longer the worker's result.
      if (this.fieldAt === fieldAt && this.errorsAt === errorsAt) {
        return helper.start({ key, method: "analyse", options });
      }
    },
  };
}
