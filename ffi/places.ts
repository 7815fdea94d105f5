/** Where OpenBLAS is looked for, and which of its kernels suit the processor. */

/** The names and paths to try, in order. A bare name is left to the system's loader. */
export function placesToLook(os: string, condaPrefix?: string): string[] {
  const inConda = (path: string): string[] => condaPrefix ? [`${condaPrefix}/${path}`] : [];
  if (os === "windows") return ["libopenblas.dll", "openblas.dll", ...inConda("Library/bin/openblas.dll")];
  if (os === "darwin") {
    const folders = ["/opt/homebrew/opt/openblas/lib/", "/usr/local/opt/openblas/lib/", "/opt/local/lib/", ""];
    return [...folders.map((folder) => `${folder}libopenblas.dylib`), ...inConda("lib/libopenblas.0.dylib")];
  }
  // On Fedora the plain name is the serial build, and p and o are those for pthreads and OpenMP.
  const names = ["libopenblas.so.0", "libopenblasp.so.0", "libopenblaso.so.0", "libopenblas.so"];
  return [...names, ...inConda("lib/libopenblas.so.0")];
}

export function installCommand(os: string): string {
  if (os === "windows") return "conda install -c conda-forge openblas";
  if (os === "darwin") return "brew install openblas";
  return "apt-get install libopenblas0-pthread (or dnf install openblas-threads)";
}

/** The kernels for x86-64 that do not use AVX2. OpenBLAS falls back on them for a processor newer than itself. */
const OLD_KERNELS = /^(Katmai|Prescott|Core2|Penryn|Dunnington|Atom|Nehalem|Sandybridge|Opteron\w*|Barcelona)$/i;

/** Kernels that are several times faster than these on the processor that /proc/cpuinfo describes, if there are any. */
export function fasterKernels(kernels: string, cpuinfo: () => string): string | undefined {
  if (!OLD_KERNELS.test(kernels)) return undefined;
  const flags = /^flags\s*:(.*)/m.exec(cpuinfo())?.[1].split(" ") ?? [];
  const has = (...wanted: string[]): boolean => wanted.every((flag) => flags.includes(flag));
  if (has("avx512f", "avx512cd", "avx512bw", "avx512dq", "avx512vl")) return "SkylakeX";
  return has("avx2", "fma") ? "Haswell" : undefined;
}
