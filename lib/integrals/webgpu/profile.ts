/** How work is cut up for an adapter. */
export interface Profile {
  /** The kind of buffer that a dispatch streams its sources from. */
  space: "uniform" | "storage";
  /** The most sources in one dispatch. */
  sources: number;
  /** The most matrix entries in one submission, which is read back as a whole. */
  entries: number;
  /** The most Green's-function values in one submission of radiation. */
  values: number;
  /** The largest buffer that a shader can be given, in bytes. */
  bindingBytes: number;
}

/** The limits that a device is asked to raise to its adapter's. */
export const RAISED_LIMITS = ["maxBufferSize", "maxStorageBufferBindingSize"] as const;

/**
 * llvmpipe reads a uniform buffer twice as fast as a storage one, and 1,023 sources fill WebGPU's 64 KiB of that. Its
 * buffers count against the process's memory, so they are kept small. Hardware needs thousands of workgroups at once,
 * so it takes a whole submission in one dispatch, as large as its `Pace` allows.
 */
export function profileFor(limits: GPUSupportedLimits, software: boolean): Profile {
  const bindingBytes = Math.min(...RAISED_LIMITS.map((name) => limits[name]!));
  return software
    ? { space: "uniform", sources: 1023, entries: 2 ** 19, values: 2e8, bindingBytes }
    : { space: "storage", sources: 16383, entries: 2 ** 23, values: 5e9, bindingBytes };
}
