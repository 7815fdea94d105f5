import { Gpu } from "../../lib/integrals/webgpu/gpu.ts";
import { LocalDevice } from "../../lib/integrals/webgpu/local_device.ts";
import { type Profile, profileFor } from "../../lib/integrals/webgpu/profile.ts";

let opened: Promise<LocalDevice | undefined> | undefined;

/** The machine's device, with its work cut up as it would be for hardware, whatever it is. */
export async function asHardware(changes: Partial<Profile> = {}): Promise<Gpu> {
  const { device, adapter: { name } } = (await (opened ??= LocalDevice.open()))!;
  const profile = { ...profileFor(device.limits, false), ...changes };
  return new Gpu(new LocalDevice(device, { name, software: false, profile }));
}
