import { type Adapter, type Device, GpuFailure, type Submission } from "./device.ts";
import { profileFor, RAISED_LIMITS } from "./profile.ts";
import { jobBytes } from "./shaders.ts";

/** Buffers that one submission at a time reuses, since fresh memory is slow to touch. */
class Buffers implements Disposable {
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

/** A WebGPU device in this process, and the pipelines compiled for it. */
export class LocalDevice implements Device {
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  readonly #layout: GPUBindGroupLayout;
  readonly #held = new Map<number, GPUBuffer>();
  readonly #idle: Buffers[] = [];

  constructor(readonly device: GPUDevice, readonly adapter: Adapter) {
    const buffers: GPUBufferBindingLayout[] = [
      { type: adapter.profile.space === "uniform" ? "uniform" : "read-only-storage", hasDynamicOffset: true },
      { type: "read-only-storage" },
      { type: "read-only-storage" },
      { type: "storage" },
    ];
    const entries = buffers.map((buffer, binding) => ({ binding, buffer, visibility: GPUShaderStage.COMPUTE }));
    this.#layout = device.createBindGroupLayout({ entries });
  }

  /** The machine's best adapter, if it has one. */
  static async open(): Promise<LocalDevice | undefined> {
    // Mesa prints an error if this is unset, though a compute device never looks there.
    if (Deno.build.os === "linux" && !Deno.env.get("XDG_RUNTIME_DIR")) Deno.env.set("XDG_RUNTIME_DIR", "/nonexistent");
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
    if (!adapter) return undefined;
    const { description, device, isFallbackAdapter: software } = adapter.info;
    const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]!]));
    const opened = await adapter.requestDevice({ requiredLimits });
    const profile = profileFor(opened.limits, software);
    return new LocalDevice(opened, { name: description || device, software, profile });
  }

  hold(id: number, data: Float32Array<ArrayBuffer>): void {
    const size = data.byteLength + jobBytes(this.adapter.profile);
    const buffer = this.device.createBuffer({ size, usage: inputUsage() });
    this.device.queue.writeBuffer(buffer, 0, data);
    this.#held.set(id, buffer);
  }

  release(id: number): void {
    this.#held.get(id)?.destroy();
    this.#held.delete(id);
  }

  trim(): void {
    for (const buffers of this.#idle.splice(0)) buffers[Symbol.dispose]();
  }

  async run(submission: Submission, read: (results: Float32Array) => void): Promise<void> {
    using stack = new DisposableStack();
    const buffers = stack.adopt(this.#idle.pop() ?? new Buffers(this.device), (used) => this.#idle.push(used));
    const staging = await this.#finish(submission, buffers).catch((error: Error) => {
      throw new GpuFailure(error.message.split("\n")[0]);
    });
    stack.defer(() => staging.unmap());
    read(new Float32Array(staging.getMappedRange(0, 8 * submission.results)));
  }

  /** Gives the mapped buffer of a submission's results. */
  async #finish(submission: Submission, buffers: Buffers): Promise<GPUBuffer> {
    const { device } = this;
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    const staging = this.#submit(submission, buffers);
    const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
    if (error) throw new Error(error.message);
    // A device that was lost between submissions reports no errors. It only refuses to map.
    await staging.mapAsync(GPUMapMode.READ, 0, 8 * submission.results).catch((cause) => {
      throw new Error("the device was lost", { cause });
    });
    return staging;
  }

  #submit(submission: Submission, buffers: Buffers): GPUBuffer {
    const { device } = this, { COPY_DST, COPY_SRC, MAP_READ, STORAGE } = GPUBufferUsage;
    const input = (name: "jobs" | "tests" | "tasks", spare = 0): GPUBuffer => {
      const data = submission[name];
      if (typeof data === "number") return this.#held.get(data)!;
      const buffer = buffers.get(name, data.byteLength + spare, inputUsage());
      device.queue.writeBuffer(buffer, 0, data);
      return buffer;
    };
    const bytes = 8 * submission.results;
    const jobSize = jobBytes(this.adapter.profile);
    const results = buffers.get("results", bytes, STORAGE | COPY_SRC | COPY_DST);
    const staging = buffers.get("staging", bytes, MAP_READ | COPY_DST);
    const resources = [
      { buffer: input("jobs", jobSize), size: jobSize },
      { buffer: input("tests") },
      { buffer: input("tasks") },
      { buffer: results },
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = device.createBindGroup({ layout: this.#layout, entries });

    for (const [index, dispatches] of submission.commands.entries()) {
      const encoder = device.createCommandEncoder();
      if (index === 0 && submission.accumulates) encoder.clearBuffer(results, 0, bytes);
      const pass = encoder.beginComputePass();
      pass.setPipeline(this.#pipeline(submission.shader));
      for (const { job, workgroups } of dispatches) {
        pass.setBindGroup(0, group, [4 * job]);
        pass.dispatchWorkgroups(workgroups);
      }
      pass.end();
      if (index === submission.commands.length - 1) encoder.copyBufferToBuffer(results, 0, staging, 0, bytes);
      device.queue.submit([encoder.finish()]);
    }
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
