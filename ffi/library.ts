/** Finds and opens OpenBLAS. Nothing is opened until the first call. */
import { Buffer } from "node:buffer";
import { fasterKernels, installCommand, placesToLook } from "./places.ts";
import { systemFile } from "./system.ts";

/** Each routine's Fortran arguments, in order: `c` is a character, `p` anything else passed by reference. */
const ROUTINES = {
  gemm: "ccppppppppppp",
  herk: "ccpppppppp",
  trsm: "ccccppppppp",
  laswp: "ppppppp",
  getrf: "pppppp",
  getrf2: "pppppp",
  potrf: "cpppp",
  pstrf: "cpppppppp",
  lasyf_rk: "cpppppppppp",
  sytrf_rk: "cpppppppp",
  sytrs_3: "cppppppppp",
  geqrt: "ppppppppp",
  gemqrt: "ccpppppppppppp",
  gesdd: "cpppppppppppppp",
  heevd: "ccppppppppppp",
  dsyrk: "ccpppppppp",
  dpotrf: "cpppp",
  dpotrs: "cppppppp",
} as const;

export type Routine = keyof typeof ROUTINES;

/** A routine's symbol. One of real matrices has its precision in its name already. */
export function symbolOf(routine: string, complex: "c" | "z"): string {
  return `${routine.startsWith("d") ? "" : complex}${routine}_`;
}

/** A foreign function, whose arguments `call` has already encoded. */
type Foreign = (...args: unknown[]) => unknown;

/** The open library. */
export interface Library {
  path: string;
  /** Keyed by Fortran symbol; `symbol + "async"` runs the same routine off the main thread. */
  symbols: Record<string, Foreign | null>;
  close(): void;
}

/** The same on Linux and macOS. */
const RTLD_LAZY = 1;

let opened: Library | undefined;

/** The process's one copy of OpenBLAS. It stays open, since its threads outlive any call. */
export function library(): Library {
  return opened ??= openLibrary();
}

/**
 * Opens, in a worker, the library that the main thread has open, for calls on that worker's thread alone. A build for
 * OpenMP keeps a number of threads for each caller, which `withOneThread` cannot reach.
 */
export function joinLibrary(path: string): void {
  opened ??= load(path);
  opened.symbols.omp_set_num_threads?.(1);
}

function faster(kernels: string): string | undefined {
  return fasterKernels(kernels, () => systemFile("/proc/cpuinfo"));
}

/** Opens the best copy, with the kernels and the threads that suit the machine, unless the user has chosen them. */
export function openLibrary(betterKernels: (kernels: string) => string | undefined = faster): Library {
  // Idle OpenBLAS threads spin for 2^n cycles, and by default long enough to slow a software GPU adapter.
  using _timeout = whileLoading("OPENBLAS_THREAD_TIMEOUT", Deno.env.get("OPENBLAS_THREAD_TIMEOUT") ?? "20");
  // So do those of OpenMP, which has a team of them for each thread that calls it.
  using _waiting = whileLoading("OMP_WAIT_POLICY", Deno.env.get("OMP_WAIT_POLICY") ?? "passive");
  // Every build heeds this variable, and in one for OpenMP nothing else holds on all the threads that call it.
  using _threads = whileLoading("OMP_NUM_THREADS", String(wantedThreads()));
  let found = find();

  const kernels = Deno.env.get("OPENBLAS_CORETYPE") ? undefined : betterKernels(textOf(found, "openblas_get_corename"));
  if (kernels) {
    found.close();
    using _kernels = whileLoading("OPENBLAS_CORETYPE", kernels);
    found = load(found.path);
  }

  // LLVM's OpenMP reads its variables at the first call.
  found.symbols.omp_get_max_threads?.();
  // Deno unloads its libraries as a script ends, under the feet of OpenMP's threads. This handle is never closed.
  found.symbols.dlopen?.(Buffer.from(`${found.path}\0`), RTLD_LAZY);
  return found;
}

/** The user's choice, or else the cores. OpenBLAS would count the host's, where Deno heeds a container's quota. */
function wantedThreads(): number {
  const chosen = ["OPENBLAS", "GOTO", "OMP"].map((prefix) => parseInt(Deno.env.get(`${prefix}_NUM_THREADS`) ?? ""));
  return chosen.find((count) => count > 0) ?? navigator.hardwareConcurrency;
}

/** Sets a variable that the library reads as it loads. It must not reach our jobs, which may run on other machines. */
function whileLoading(name: string, value: string): Disposable {
  const before = Deno.env.get(name);
  Deno.env.set(name, value);
  return { [Symbol.dispose]: () => before ? Deno.env.set(name, before) : Deno.env.delete(name) };
}

/** The first threaded build, or else the first serial one. */
function find(): Library {
  const chosen = Deno.env.get("NEARFAR_BLAS");
  const reasons: string[] = [];
  let serial: string | undefined;
  for (const path of chosen ? [chosen] : placesToLook(Deno.build.os, Deno.env.get("CONDA_PREFIX"))) {
    try {
      const found = load(path);
      if (!isSerial(found)) return found;
      found.close();
      serial ??= path;
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      reasons.push((error as Error).message.split("\n")[0]);
    }
  }
  if (serial) return load(serial);
  throw new Error(
    chosen
      ? `NEARFAR_BLAS names ${chosen}, which cannot be used: ${reasons[0]}\n` +
        "Name an OpenBLAS library that has LAPACK and 32-bit integers, or unset it."
      : `OpenBLAS was not found: ${reasons[0]}\n` +
        `Run ${installCommand(Deno.build.os)}, or set NEARFAR_BLAS to the library's path.`,
  );
}

function load(path: string): Library {
  const handle = Deno.dlopen(path, definitions());
  const found = { path, symbols: handle.symbols as Library["symbols"], close: () => handle.close() };
  if (!textOf(found, "openblas_get_config").includes("USE64BITINT")) return found;
  found.close();
  throw new Error(`${path} is built for 64-bit integers (USE64BITINT).`);
}

function textOf({ symbols }: Library, name: string): string {
  const pointer = symbols[name]?.() as Deno.PointerValue | undefined;
  return pointer ? Deno.UnsafePointerView.getCString(pointer) : "unknown";
}

/** Gives the system the pages that glibc's heap holds between its live blocks. */
export function returnFreedMemory(): void {
  library().symbols.malloc_trim?.(0n);
}

/** The threads that each of its calls uses. */
export function threadsOf({ symbols }: Library): number {
  return (symbols.openblas_get_num_threads?.() ?? 1) as number;
}

function isSerial({ symbols }: Library): boolean {
  return symbols.openblas_get_parallel?.() === 0;
}

/** The layout, two operations and three sizes; then α, A, B, β and C. */
function gemmParameters(scalar: Deno.NativeType): Deno.NativeType[] {
  const matrix = ["buffer", "i32"] as const;
  return [...new Array(6).fill("i32"), scalar, ...matrix, ...matrix, scalar, ...matrix];
}

function definitions(): Deno.ForeignLibraryInterface {
  const table: Record<string, Deno.ForeignFunction> = {
    openblas_get_config: { parameters: [], result: "pointer", optional: true },
    openblas_get_corename: { parameters: [], result: "pointer", optional: true },
    openblas_get_num_threads: { parameters: [], result: "i32", optional: true },
    openblas_get_parallel: { parameters: [], result: "i32", optional: true },
    openblas_set_num_threads: { parameters: ["i32"], result: "void", optional: true },
    // These are found in the libraries that OpenBLAS itself needs.
    omp_set_num_threads: { parameters: ["i32"], result: "void", optional: true },
    omp_get_max_threads: { parameters: [], result: "i32", optional: true },
    malloc_trim: { parameters: ["usize"], result: "i32", optional: true },
    dlopen: { parameters: ["buffer", "i32"], result: "pointer", optional: true },
    cblas_sgemm: { parameters: gemmParameters("f32"), result: "void" },
    cblas_cgemm: { parameters: gemmParameters("buffer"), result: "void" },
  };
  for (const [routine, signature] of Object.entries(ROUTINES)) {
    // Fortran takes the length of each character argument by value, after all the others.
    const lengths = [...signature].filter((kind) => kind === "c").map((): Deno.NativeType => "usize");
    const parameters = [...[...signature].map((): Deno.NativeType => "buffer"), ...lengths];
    for (const name of [symbolOf(routine, "c"), symbolOf(routine, "z")]) {
      table[name] = { parameters, result: "void" };
      table[`${name}async`] = { name, parameters, result: "void", nonblocking: true };
    }
  }
  return table;
}

/** Which library is in use, how it was built, and what would make it faster. */
export function describeLibrary(): {
  path: string;
  config: string;
  kernels: string;
  threads: number;
  advice: string[];
} {
  const found = library();
  const kernels = textOf(found, "openblas_get_corename");
  const better = faster(kernels);
  const advice = [
    better && `OpenBLAS runs its ${kernels} kernels, where those for ${better} are several times faster. ` +
      "Unset OPENBLAS_CORETYPE, or install a build with DYNAMIC_ARCH.",
    isSerial(found) && `This build of OpenBLAS uses one core. Run ${installCommand(Deno.build.os)}.`,
  ].filter((sentence) => typeof sentence === "string");
  return { path: found.path, config: textOf(found, "openblas_get_config"), kernels, threads: threadsOf(found), advice };
}
