import { type Profile, profileFor, RAISED_LIMITS } from "./profile.ts";
import { jobWords } from "./shaders.ts";

/** One dispatch: where its job starts among the words of `Submission.jobs`, and its size. */
export interface Dispatch {
  job: number;
  workgroups: number;
}

/** Data to send with a submission, or a buffer that the device already holds. */
export type Input = Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer> | GPUBuffer;

/** Dispatches of one shader, with their inputs. */
export interface Submission {
  shader: string;
  jobs: Input;
  tests: Input;
  tasks: Input;
  dispatches: Dispatch[];
  /** Complex numbers to read back. */
  results: number;
  /** Whether the shader adds to its results, which must then start at zero. */
  accumulates: boolean;
}

/** The device was lost, refused some work or gave a wrong result. */
export class GpuFailure extends Error {
  override readonly name = "GpuFailure";
}

/** Buffers that one submission at a time reuses, since fresh memory is slow to touch. */
export class Buffers implements Disposable {
  readonly #held = new Map<string, GPUBuffer>();

  constructor(readonly device: GPUDevice) {}

  get(name: string, bytes: number, usage: number): GPUBuffer {
    let buffer = this.#held.get(name);
    if (!buffer || buffer.size < bytes) {
      buffer?.destroy();
      buffer = this.device.createBuffer({ size: 2 ** Math.ceil(Math.log2(Math.max(bytes, 4096))), usage });
      this.#held.set(name, buffer);
    }
    return buffer;
  }

  [Symbol.dispose](): void {
    for (const buffer of this.#held.values()) buffer.destroy();
    this.#held.clear();
  }
}

/** A WebGPU device and the pipelines compiled for it. */
export class Gpu {
  /** Why the device takes no more work. */
  failure?: string;
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  readonly #layout: GPUBindGroupLayout;

  constructor(
    readonly device: GPUDevice,
    readonly name: string,
    readonly software: boolean,
    readonly profile: Profile = profileFor(device.limits, software),
  ) {
    const buffers: GPUBufferBindingLayout[] = [
      { type: profile.space === "uniform" ? "uniform" : "read-only-storage", hasDynamicOffset: true },
      { type: "read-only-storage" },
      { type: "read-only-storage" },
      { type: "storage" },
    ];
    const entries = buffers.map((buffer, binding) => ({ binding, buffer, visibility: GPUShaderStage.COMPUTE }));
    this.#layout = device.createBindGroupLayout({ entries });
  }

  /** The machine's best adapter, if it has one. */
  static async request(): Promise<Gpu | undefined> {
    // Mesa prints an error if this is unset, though a compute device never looks there.
    if (Deno.build.os === "linux" && !Deno.env.get("XDG_RUNTIME_DIR")) Deno.env.set("XDG_RUNTIME_DIR", "/nonexistent");
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
    if (!adapter) return undefined;
    const { description, device, isFallbackAdapter } = adapter.info;
    const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]!]));
    return new Gpu(await adapter.requestDevice({ requiredLimits }), description || device, isFallbackAdapter);
  }

  /** Puts data on the device, as the jobs or the tests of many submissions. The caller destroys the buffer. */
  hold(data: Float32Array<ArrayBuffer>): GPUBuffer {
    const buffer = this.device.createBuffer({ size: data.byteLength + this.#jobBytes, usage: inputUsage() });
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  /** Whether `hold` can take this many bytes. */
  canHold(bytes: number): boolean {
    return bytes + this.#jobBytes <= this.profile.bindingBytes;
  }

  /** Runs a submission, and lends its results to `read`. */
  async run(submission: Submission, buffers: Buffers, read: (results: Float32Array) => void): Promise<void> {
    const staging = await this.#finish(submission, buffers).catch((error: Error) => {
      throw this.fail(error.message.split("\n")[0]);
    });
    try {
      read(new Float32Array(staging.getMappedRange(0, 8 * submission.results)));
    } finally {
      staging.unmap();
    }
  }

  /** Retires the device, and gives the error to throw. */
  fail(why: string): GpuFailure {
    return new GpuFailure(this.failure ??= why);
  }

  /** A job's binding has a fixed size, so a buffer of jobs runs on for this long past the start of its last. */
  get #jobBytes(): number {
    return 4 * jobWords(this.profile.sources);
  }

  /** Gives the mapped buffer of a submission's results. */
  async #finish(submission: Submission, buffers: Buffers): Promise<GPUBuffer> {
    const { device } = this;
    if (this.failure) throw new Error(this.failure);
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    const staging = this.#submit(submission, buffers);
    const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
    if (error) throw new Error(error.message);
    // A lost device reports no errors. It only refuses to map.
    await staging.mapAsync(GPUMapMode.READ, 0, 8 * submission.results).catch((cause) => {
      throw new Error("the device was lost", { cause });
    });
    return staging;
  }

  #submit(submission: Submission, buffers: Buffers): GPUBuffer {
    const { device } = this, { COPY_DST, COPY_SRC, MAP_READ, STORAGE } = GPUBufferUsage;
    const input = (name: "jobs" | "tests" | "tasks", spare = 0): GPUBuffer => {
      const data = submission[name];
      if (!ArrayBuffer.isView(data)) return data;
      const buffer = buffers.get(name, data.byteLength + spare, inputUsage());
      device.queue.writeBuffer(buffer, 0, data);
      return buffer;
    };
    const bytes = 8 * submission.results;
    const results = buffers.get("results", bytes, STORAGE | COPY_SRC | COPY_DST);
    const staging = buffers.get("staging", bytes, MAP_READ | COPY_DST);
    const resources = [
      { buffer: input("jobs", this.#jobBytes), size: this.#jobBytes },
      { buffer: input("tests") },
      { buffer: input("tasks") },
      { buffer: results },
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = device.createBindGroup({ layout: this.#layout, entries });

    const encoder = device.createCommandEncoder();
    if (submission.accumulates) encoder.clearBuffer(results, 0, bytes);
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.#pipeline(submission.shader));
    for (const { job, workgroups } of submission.dispatches) {
      pass.setBindGroup(0, group, [4 * job]);
      pass.dispatchWorkgroups(workgroups);
    }
    pass.end();
    encoder.copyBufferToBuffer(results, 0, staging, 0, bytes);
    device.queue.submit([encoder.finish()]);
    return staging;
  }

  #pipeline(code: string): GPUComputePipeline {
    if (!this.#pipelines.has(code)) {
      const layout = this.device.createPipelineLayout({ bindGroupLayouts: [this.#layout] });
      const module = this.device.createShaderModule({ code });
      this.#pipelines.set(code, this.device.createComputePipeline({ layout, compute: { module } }));
    }
    return this.#pipelines.get(code)!;
  }
}

function inputUsage(): number {
  return GPUBufferUsage.UNIFORM | GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST;
}
