import { library, type Routine, symbolOf, threadsOf } from "./library.ts";

/** Storage in single or double precision. */
export type RealArray = Float32Array | Float64Array;

/** A complex column-major matrix as BLAS sees it: real and imaginary parts interleaved. */
export interface Strided {
  readonly data: RealArray;
  readonly rows: number;
  readonly cols: number;
  /** Entries from the start of one column to the start of the next. */
  readonly stride: number;
}

/** A matrix stands for two Fortran arguments, its storage and its leading dimension. Numbers are integers. */
type Argument = string | number | RealArray | Int32Array | Strided;

/** Below this many flops, a hop to another thread costs more than it frees. */
const BRIEF = 1e9;

/** Brief calls hold the main thread for at most this many milliseconds in a row. */
const LONGEST_HOLD = 50;

const MOST_CONSTANTS = 4096;

const constants = new Map<string | number, Uint8Array | Int32Array>();
let lastHop = 0;
let queue: Promise<unknown> = Promise.resolve();

/**
 * Calls the routine in the precision of `like`. Calls run one at a time, since each uses every core, and long ones
 * run off the main thread.
 */
export function call(routine: Routine, like: Strided, flops: number, ...args: Argument[]): Promise<void> {
  const name = symbolOf(routine, like.data instanceof Float32Array ? "c" : "z");
  const encoded: unknown[] = [], lengths: bigint[] = [];
  for (const argument of args) {
    if (typeof argument === "string") {
      encoded.push(constant(argument));
      lengths.push(1n);
    } else if (typeof argument === "number") {
      demand(argument === (argument | 0), name, `${argument} is not a 32-bit integer`);
      encoded.push(constant(argument));
    } else if (ArrayBuffer.isView(argument)) {
      encoded.push(argument);
    } else {
      const { data, rows, cols, stride } = argument;
      demand(data.constructor === like.data.constructor, name, "the precisions differ");
      const fits = rows * cols === 0 || (stride >= rows && data.length >= 2 * (stride * (cols - 1) + rows));
      demand(fits, name, `a ${rows} × ${cols} matrix overruns its storage`);
      encoded.push(data, constant(Math.max(1, stride)));
    }
  }
  return inTurn(async () => {
    const hop = flops >= BRIEF || performance.now() - lastHop > LONGEST_HOLD;
    await library().symbols[hop ? `${name}async` : name]!(...encoded, ...lengths);
    if (hop) lastHop = performance.now();
  });
}

/** A letter or an integer that a routine only reads. A new buffer costs more than a small call, so they are kept. */
function constant(value: string | number): Uint8Array | Int32Array {
  if (constants.size > MOST_CONSTANTS) constants.clear();
  return constants.getOrInsertComputed(
    value,
    () => typeof value === "string" ? Uint8Array.of(value.charCodeAt(0)) : Int32Array.of(value),
  );
}

function inTurn(work: () => Promise<void>): Promise<void> {
  const done = queue.then(work);
  queue = done.catch(() => {});
  return done;
}

let threads: number | undefined;

/** The cores that BLAS may use. */
export function blasThreads(): number {
  return threads ??= threadsOf(library());
}

/**
 * Lends those cores to workers that have called `joinLibrary`, and call BLAS directly. Calls wait until `work` is done,
 * so it must make none.
 */
export function withOneThread(work: () => Promise<void>): Promise<void> {
  const before = blasThreads(), setThreads = library().symbols.openblas_set_num_threads;
  return inTurn(() => {
    setThreads?.(1);
    return work().finally(() => setThreads?.(before));
  });
}

/** Calls a routine whose last argument is `info`. Returns it if positive, as its meaning is the routine's own. */
export async function callChecked(
  routine: Routine,
  like: Strided,
  flops: number,
  ...args: Argument[]
): Promise<number> {
  const info = new Int32Array(1);
  await call(routine, like, flops, ...args, info);
  demand(info[0] >= 0, routine, `argument ${-info[0]} was refused`);
  return info[0];
}

/** Throws unless a condition on a routine's arguments or result holds. */
export function demand(condition: boolean, routine: string, problem: string): void {
  if (!condition) throw new RangeError(`${routine}: ${problem}`);
}

/** Zeroed real numbers in the precision of `like`. */
export function reals(like: Strided, length: number): RealArray {
  return like.data instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);
}
