/** Finds and opens OpenBLAS. Nothing is opened until the first call. */

/** Each routine's Fortran arguments, in order: `c` is a character, `p` anything else passed by reference. */
const ROUTINES = {
  gemm: "ccppppppppppp",
  herk: "ccpppppppp",
  trsm: "ccccppppppp",
  laswp: "ppppppp",
  getrf: "pppppp",
  getrf2: "pppppp",
  potrf: "cpppp",
  lasyf_rk: "cpppppppppp",
  sytrf_rk: "cpppppppp",
  sytrs_3: "cppppppppp",
  geqrt: "ppppppppp",
  gemqrt: "ccpppppppppppp",
  geqp3: "pppppppppp",
  gesdd: "cpppppppppppppp",
  heevd: "ccppppppppppp",
} as const;

export type Routine = keyof typeof ROUTINES;

/** A foreign function, whose arguments `call` has already encoded. */
type Foreign = (...args: unknown[]) => unknown;

/** The open library. */
export interface Library {
  path: string;
  /** Keyed by Fortran symbol; `symbol + "async"` runs the same routine off the main thread. */
  symbols: Record<string, Foreign | null>;
}

const CANDIDATES: Partial<Record<typeof Deno.build.os, string[]>> = {
  linux: ["libopenblas.so.0", "libopenblasp.so.0", "libopenblas.so"],
  darwin: [
    "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
    "/usr/local/opt/openblas/lib/libopenblas.dylib",
    "/opt/local/lib/libopenblas.dylib",
    "libopenblas.dylib",
  ],
  windows: ["libopenblas.dll", "openblas.dll"],
};

const INSTALL: Partial<Record<typeof Deno.build.os, string>> = {
  linux: "apt-get install libopenblas0-pthread (or dnf install openblas-threads)",
  darwin: "brew install openblas",
  windows: "conda install -c conda-forge openblas",
};

let opened: Library | undefined;

/** The process's one copy of OpenBLAS. It stays open, since its threads outlive any call. */
export function library(): Library {
  return opened ??= open();
}

function open(): Library {
  const chosen = Deno.env.get("NEARFAR_BLAS");
  // Idle OpenBLAS threads spin for 2^n cycles, and by default long enough to slow a software GPU adapter.
  if (!Deno.env.has("OPENBLAS_THREAD_TIMEOUT")) Deno.env.set("OPENBLAS_THREAD_TIMEOUT", "20");
  let reason = "";
  for (const path of chosen ? [chosen] : CANDIDATES[Deno.build.os] ?? CANDIDATES.linux!) {
    try {
      return { path, symbols: Deno.dlopen(path, definitions()).symbols as Library["symbols"] };
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      reason ||= (error as Error).message.split("\n")[0];
    }
  }
  throw new Error(
    chosen
      ? `NEARFAR_BLAS names ${chosen}, which cannot be used: ${reason}\n` +
        "Name an OpenBLAS library that has LAPACK and 32-bit integers, or unset it."
      : `OpenBLAS was not found: ${reason}\n` +
        `Run ${INSTALL[Deno.build.os] ?? INSTALL.linux}, or set NEARFAR_BLAS to the library's path.`,
  );
}

function definitions(): Deno.ForeignLibraryInterface {
  const table: Record<string, Deno.ForeignFunction> = {
    openblas_get_config: { parameters: [], result: "pointer", optional: true },
    openblas_get_corename: { parameters: [], result: "pointer", optional: true },
    openblas_get_num_threads: { parameters: [], result: "i32", optional: true },
  };
  for (const [routine, signature] of Object.entries(ROUTINES)) {
    // Fortran takes the length of each character argument by value, after all the others.
    const lengths = [...signature].filter((kind) => kind === "c").map((): Deno.NativeType => "usize");
    const parameters = [...[...signature].map((): Deno.NativeType => "buffer"), ...lengths];
    for (const name of [`c${routine}_`, `z${routine}_`]) {
      table[name] = { parameters, result: "void" };
      table[`${name}async`] = { name, parameters, result: "void", nonblocking: true };
    }
  }
  return table;
}

/** Which library is in use, and how it was built. */
export function describeLibrary(): { path: string; config: string; kernels: string; threads: number } {
  const { path, symbols } = library();
  const text = (name: string): string => {
    const pointer = symbols[name]?.() as Deno.PointerValue | undefined;
    return pointer ? Deno.UnsafePointerView.getCString(pointer) : "unknown";
  };
  const threads = (symbols.openblas_get_num_threads?.() ?? 1) as number;
  return { path, config: text("openblas_get_config"), kernels: text("openblas_get_corename"), threads };
}
