import { type Device, GpuFailure, type Submission } from "./device.ts";
import { HostedDevice } from "./hosted_device.ts";
import { LocalDevice } from "./local_device.ts";
import { Pace } from "./pace.ts";
import type { Profile } from "./profile.ts";
import { jobBytes } from "./shaders.ts";

/** A device, with what is known of it: how fast each shader runs, and whether it has failed. */
export class Gpu {
  readonly name: string;
  readonly software: boolean;
  readonly profile: Profile;
  /** Why the device takes no more work. */
  #failure?: string;
  #lastHeld = 0;
  readonly #paces = new Map<string, Pace>();

  constructor(readonly device: Device) {
    ({ name: this.name, software: this.software, profile: this.profile } = device.adapter);
  }

  /** The machine's best adapter, if it has one: in a process of its own, where one may be started. */
  static async request(): Promise<Gpu | undefined> {
    const host = HostedDevice.startHost();
    const device = await (host ? HostedDevice.open(host) : LocalDevice.open());
    return device && new Gpu(device);
  }

  /** Puts data on the device, and gives their number. The caller releases them. */
  hold(data: Float32Array<ArrayBuffer>): number {
    this.device.hold(++this.#lastHeld, data);
    return this.#lastHeld;
  }

  /** Whether `hold` can take this many bytes. */
  canHold(bytes: number): boolean {
    return bytes + jobBytes(this.profile) <= this.profile.bindingBytes;
  }

  /** The pace of a shader, whose command buffers hold at `most` this much work. */
  paceOf(shader: string, most: number): Pace {
    if (!this.#paces.has(shader)) this.#paces.set(shader, new Pace(most, this.software));
    return this.#paces.get(shader)!;
  }

  /** Runs a submission, and lends its results to `read`. */
  async run(submission: Submission, read: (results: Float32Array) => void): Promise<void> {
    if (this.#failure) throw new GpuFailure(this.#failure);
    try {
      await this.device.run(submission, read);
    } catch (error) {
      throw error instanceof GpuFailure ? this.fail(error.message) : error;
    }
  }

  /** Retires the device, and gives the error to throw. */
  fail(why: string): GpuFailure {
    return new GpuFailure(this.#failure ??= why);
  }
}
