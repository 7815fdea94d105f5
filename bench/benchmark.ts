import type { Context } from "../conformance/check.ts";

/** One figure, with the bound that it is held to if it has one. */
export interface Row {
  name: string;
  value: number;
  atMost?: number;
  atLeast?: number;
  unit?: string;
}

export interface BenchContext extends Context {
  /** Seconds for a dense LU of this order: (8/3)·N³ flops at the rate of a bare `cgetrf`, measured once a run. */
  luSeconds(order: number): Promise<number>;
}

export interface Benchmark {
  name: string;
  /** Run only if a filter names it. */
  optIn?: boolean;
  /** It prints one line of the table that has this heading, and needs no outside data. Only its misses are listed. */
  heading?: string;
  run(context: BenchContext): Promise<Row[]>;
}
