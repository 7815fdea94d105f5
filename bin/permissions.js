// Plain JavaScript, because Node runs it too.
import process from "node:process";

/** The flags of `deno run` for the process that holds the GPU. It imports no package, and touches no file. */
export const GPU_HOLDER_FLAGS = ["--quiet", "--no-config", "--no-npm", "--no-remote", "--no-prompt", "--allow-env"];

/**
 * What a command may do beyond reading files and the environment. Users name files anywhere, so paths are not limited.
 * `run` is true for any program, or else lists them: "gmsh" for a CAD file, and "deno" to hold the GPU.
 *
 * @param {string[]} args The arguments of `nearfar`.
 * @returns {{ net: boolean, write: boolean, ffi: boolean, run: boolean | ("gmsh" | "deno")[] }}
 */
export function permissionsFor(args) {
  const computing = { net: false, write: true, ffi: true };
  switch (args.find((arg) => !arg.startsWith("-"))) {
    case "serve":
      return { net: true, write: false, ffi: false, run: false };
    case "hold-gpu":
      return { net: false, write: false, ffi: false, run: false };
    case "sweep":
      // Slurm's commands can start any program. A sweep's jobs do not use them.
      return { ...computing, run: args[1] !== "run-job" || ["gmsh", "deno"] };
    case "basis":
      return { ...computing, run: args.some((arg) => /^(--engine=)? *slurm *$/i.test(arg)) || ["gmsh", "deno"] };
    case "run":
    case "reconstruct":
    case "simulate":
    case "study":
    case "plan":
    case "measure":
    case "inspect":
    case "convert":
      return { ...computing, run: ["gmsh", "deno"] };
    case "demo":
    case "doctor":
    case "transform":
    case "swe":
      return { ...computing, run: ["deno"] };
    default:
      return { ...computing, run: false };
  }
}

/**
 * The flags of `deno run` for a command.
 *
 * @param {string[]} args The arguments of `nearfar`.
 * @param {string} [deno] The path of the Deno that runs it.
 * @returns {string[]}
 */
export function denoFlags(args, deno = process.execPath) {
  const { net, write, ffi, run } = permissionsFor(args);
  // Under a list of programs, Deno starts none while the loader's variables are set, as they are on most clusters.
  const loaderVariables = Object.entries(process.env).some(([name, value]) => /^(DY)?LD_/.test(name) && value);
  // In a list, a comma of a path is written twice.
  const programs = Array.isArray(run) && run.map((name) => name === "deno" ? deno.replaceAll(",", ",,") : name);
  return [
    ...["--quiet", "--no-prompt", "--no-remote", "--allow-read", "--allow-env", "--allow-sys"],
    ...(net ? ["--allow-net"] : []),
    ...(write ? ["--allow-write"] : []),
    ...(ffi ? ["--allow-ffi"] : []),
    ...(run ? [!programs || loaderVariables ? "--allow-run" : `--allow-run=${programs}`] : []),
  ];
}

/**
 * The arguments of `deno` that run a command.
 *
 * @param {string} program The path of the command line's entry point: the source, or a bundle.
 * @param {string[]} args The arguments of `nearfar`.
 * @param {string} [deno] The path of the Deno that runs it.
 * @returns {string[]}
 */
export function denoArguments(program, args, deno) {
  // A bundle must not take up the settings of the project that it is installed in.
  const settings = program.endsWith(".ts") ? [] : ["--no-config", "--no-lock", "--node-modules-dir=manual"];
  return ["run", ...denoFlags(args, deno), ...settings, program, ...args];
}
