/** What is asked of a GPU, whichever process holds it. */
import type { Profile } from "./profile.ts";

/** One dispatch: where its job starts among the words of `Submission.jobs`, and its size. */
export interface Dispatch {
  job: number;
  workgroups: number;
}

/** Data to send with a submission, or the number under which the device already holds them. */
export type Input = Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer> | number;

/** Dispatches of one shader, with their inputs. */
export interface Submission {
  shader: string;
  jobs: Input;
  tests: Input;
  tasks: Input;
  /** The dispatches of each command buffer. A driver's watchdog times each buffer by itself. */
  commands: Dispatch[][];
  /** Complex numbers to read back. */
  results: number;
  /** Whether the shader adds to its results, which must then start at zero. */
  accumulates: boolean;
}

/** An adapter, and how work is cut up for it. */
export interface Adapter {
  name: string;
  software: boolean;
  profile: Profile;
}

/** An open WebGPU device. */
export interface Device {
  readonly adapter: Adapter;
  /** Keeps data under a number, as the jobs or the tests of many submissions. */
  hold(id: number, data: Float32Array<ArrayBuffer>): void;
  release(id: number): void;
  /** Frees the buffers that submissions reuse. */
  trim(): void;
  /** Runs a submission, and lends its results to `read`. It throws `GpuFailure` if the device is at fault. */
  run(submission: Submission, read: (results: Float32Array) => void): Promise<void>;
}

/** The device was lost, refused some work or gave a wrong result. */
export class GpuFailure extends Error {
  override readonly name = "GpuFailure";
}
