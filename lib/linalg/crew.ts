/**
 * Work in small pieces, which OpenBLAS's own threads share badly. A crew of workers takes the pieces in turn, one on each
 * of its cores, and works in place on the caller's arrays.
 */
import { blasThreads, withOneThread } from "../../ffi/call.ts";
import { borrow, lend } from "../../ffi/lend.ts";
import { joinLibrary, library } from "../../ffi/library.ts";
import type { Watch } from "../common/stages.ts";
import { ask } from "../common/workers.ts";

/** Pieces of work that may be done side by side. None may write where another reads or writes. */
export type Tasks = (() => unknown)[];

/** A kind of work. Each worker calls it once with the data, and then calls the result with each step. */
export type Trade<Data, Step> = (data: Data) => (step: Step) => Tasks;

/** More than these would wait for each other. */
const MOST_WORKERS = 12;

/** How often a step's progress is read, in milliseconds. */
const GLANCE = 100;

/** `counts` has the tasks that were taken, and all that there are. With no `step`, the job is over. */
interface Order {
  job: number;
  start?: { blas: string; trade: string; data: unknown };
  step?: { value: unknown; counts: Int32Array };
}

interface Crew {
  workers: Worker[];
  jobs: number;
  /** Set once a worker has ended, since it would never answer again. */
  broken?: Error;
}

/** The workers of each program, for as long as any job uses them. */
const crews = new Map<string, Crew>();
let lastJob = 0;

/** The workers of a crew, on a machine with these cores. */
export function crewSize(cores: number): number {
  return Math.min(MOST_WORKERS, cores);
}

/** One trade's work on some data, by the workers of a program that calls `serve`. */
export class CrewJob<Data, Step> implements Disposable {
  readonly #job = ++lastJob;
  readonly #crew: Crew;
  /** The steps under way, so that the collector leaves their arrays alone. */
  readonly #lent = new Set<Step>();
  #started = false;

  /** `data` must be plain, and its arrays must not be freed before the job is. */
  constructor(readonly program: URL, readonly trade: string, readonly data: Data) {
    const hire = (): Worker => new Worker(program, { type: "module" });
    this.#crew = crews.getOrInsertComputed(
      program.href,
      () => ({ workers: Array.from({ length: crewSize(blasThreads()) }, hire), jobs: 0 }),
    );
    this.#crew.jobs++;
  }

  /** Does every task of a step. */
  async run(step: Step, { signal, onFraction }: Watch = {}): Promise<void> {
    signal?.throwIfAborted();
    const counts = new Int32Array(new SharedArrayBuffer(8));
    const start = this.#started ? undefined : { blas: library().path, trade: this.trade, data: lend(this.data) };
    const order: Order = { job: this.#job, start, step: { value: lend(step), counts } };
    this.#started = true;
    this.#lent.add(step);

    let failure: { reason: unknown } | undefined;
    const stop = (reason: unknown): void => {
      failure ??= { reason };
      Atomics.store(counts, 0, 2 ** 30);
    };
    const glance = setInterval(() =>
      Promise.try(() => {
        signal?.throwIfAborted();
        if (!failure && counts[1] > 0) onFraction?.(Math.min(1, counts[0] / counts[1]));
      }).catch(stop), GLANCE);

    // Every worker must have stopped before the caller may free what it lent.
    await withOneThread(async () => {
      await Promise.all(this.#crew.workers.map(async (worker) => {
        const error = this.#crew.broken ??
          await ask<Error | undefined>(worker, order).catch((error) => this.#crew.broken = error);
        if (error) stop(error);
      }));
    });
    clearInterval(glance);
    this.#lent.delete(step);
    if (failure) throw failure.reason;
  }

  [Symbol.dispose](): void {
    this.#crew.jobs--;
    if (this.#crew.jobs === 0) crews.delete(this.program.href);
    for (const worker of this.#crew.workers) {
      if (this.#crew.jobs === 0) worker.terminate();
      else worker.postMessage({ job: this.#job });
    }
  }
}

/** Makes this worker one of a crew that knows these trades. */
export function serve(trades: Record<string, Trade<never, never>>): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  const jobs = new Map<number, (step: never) => Tasks>();

  const work = async ({ job, start, step }: Order): Promise<void> => {
    if (start) {
      joinLibrary(start.blas);
      jobs.set(job, trades[start.trade](borrow(start.data) as never));
    }
    const { value, counts } = step!, tasks = jobs.get(job)!(borrow(value) as never);
    counts[1] = tasks.length;
    for (let task; (task = tasks[Atomics.add(counts, 0, 1)]);) await task();
  };
  scope.onmessage = ({ data: order }: MessageEvent<Order>): void => {
    if (order.step) work(order).then(() => scope.postMessage(undefined), (error) => scope.postMessage(error));
    else jobs.delete(order.job);
  };
}

/**
 * Sorts items into rounds, so that no two of one round write to the same one of `places`. The sums in each place are
 * then made in a fixed order, whichever worker makes them.
 */
export function roundsOf(items: number, places: number, writtenBy: (item: number) => Uint32Array[]): Uint32Array[] {
  const takenIn = new Uint32Array(places), rounds: Uint32Array[] = [];
  for (let left = Array.from({ length: items }, (_, item) => item); left.length > 0;) {
    const round = rounds.length + 1, chosen: number[] = [];
    left = left.filter((item) => {
      const lists = writtenBy(item);
      if (lists.some((list) => list.some((place) => takenIn[place] === round))) return true;
      for (const list of lists) for (const place of list) takenIn[place] = round;
      chosen.push(item);
    });
    rounds.push(Uint32Array.from(chosen));
  }
  return rounds;
}
