import { SLOTS, SOURCES_PER_DISPATCH, WORKGROUP } from "./shaders.ts";

/** Words of a job before its sources. */
export const JOB_HEADER = 4;

const JOB_BYTES = 4 * (JOB_HEADER + 4 * SLOTS * SOURCES_PER_DISPATCH);

/** One dispatch: where its job starts among the words of `Submission.jobs`, and how many invocations it needs. */
export interface Dispatch {
  job: number;
  invocations: number;
  slices: number;
}

/** Dispatches of one shader, with their inputs. */
export interface Submission {
  shader: string;
  jobs: Float32Array<ArrayBuffer>;
  tests: Float32Array<ArrayBuffer>;
  dispatches: Dispatch[];
  /** Complex numbers to read back. */
  results: number;
  /** Whether the shader adds to its results, which must then start at zero. */
  accumulates: boolean;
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
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  readonly #layout: GPUBindGroupLayout;

  constructor(readonly device: GPUDevice, readonly name: string, readonly software: boolean) {
    const buffers: GPUBufferBindingLayout[] = [
      { type: "uniform", hasDynamicOffset: true },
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
    return new Gpu(await adapter.requestDevice(), description || device, isFallbackAdapter);
  }

  /** Runs a submission, and lends its results to `read`. */
  async run(submission: Submission, buffers: Buffers, read: (results: Float32Array) => void): Promise<void> {
    const { device } = this, bytes = 8 * submission.results;
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    const staging = this.#submit(submission, buffers);
    for (const error of await Promise.all([device.popErrorScope(), device.popErrorScope()])) {
      if (error) throw new Error(`WebGPU failed on ${this.name}: ${error.message}\nTry the "cpu" backend.`);
    }
    await staging.mapAsync(GPUMapMode.READ, 0, bytes);
    try {
      read(new Float32Array(staging.getMappedRange(0, bytes)));
    } finally {
      staging.unmap();
    }
  }

  #submit(submission: Submission, buffers: Buffers): GPUBuffer {
    const { device } = this, { COPY_DST, COPY_SRC, MAP_READ, STORAGE, UNIFORM } = GPUBufferUsage;
    const bytes = 8 * submission.results;
    const jobs = buffers.get("jobs", submission.jobs.byteLength + JOB_BYTES, UNIFORM | COPY_DST);
    const tests = buffers.get("tests", submission.tests.byteLength, STORAGE | COPY_DST);
    const results = buffers.get("results", bytes, STORAGE | COPY_SRC | COPY_DST);
    const staging = buffers.get("staging", bytes, MAP_READ | COPY_DST);
    device.queue.writeBuffer(jobs, 0, submission.jobs);
    device.queue.writeBuffer(tests, 0, submission.tests);
    const resources = [{ buffer: jobs, size: JOB_BYTES }, { buffer: tests }, { buffer: results }];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = device.createBindGroup({ layout: this.#layout, entries });
    const encoder = device.createCommandEncoder();
    if (submission.accumulates) encoder.clearBuffer(results, 0, bytes);
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.#pipeline(submission.shader));
    for (const { job, invocations, slices } of submission.dispatches) {
      pass.setBindGroup(0, group, [4 * job]);
      pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP), slices);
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
