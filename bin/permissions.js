// Plain JavaScript, because Node runs it too.
import process from "node:process";

/**
 * What a command may do beyond reading files and the environment. Users name files anywhere, so paths are not limited.
 * `run` is true for any program, or the one program that may be started.
 *
 * @param {string[]} args The arguments of `nearfar`.
 * @returns {{ net: boolean, write: boolean, ffi: boolean, run: boolean | "gmsh" }}
 */
export function permissionsFor(args) {
  switch (args.find((arg) => !arg.startsWith("-"))) {
    case "serve":
      return { net: true, write: false, ffi: false, run: false };
    case "sweep":
      // A sweep starts Slurm's commands and Deno itself, which is as good as any program. Its jobs start neither.
      return { net: false, write: true, ffi: true, run: args[1] === "run-job" ? "gmsh" : true };
    case "basis":
      // Slurm's commands can start any program.
      return {
        net: false,
        write: true,
        ffi: true,
        run: args.some((arg) => /^(--engine=)? *slurm *$/i.test(arg)) || "gmsh",
      };
    case "reconstruct":
    case "simulate":
    case "study":
    case "plan":
    case "measure":
    case "inspect":
    case "convert":
      // These may be given a CAD file.
      return { net: false, write: true, ffi: true, run: "gmsh" };
    default:
      return { net: false, write: true, ffi: true, run: false };
  }
}

/**
 * The flags of `deno run` for a command.
 *
 * @param {string[]} args The arguments of `nearfar`.
 * @returns {string[]}
 */
export function denoFlags(args) {
  const { net, write, ffi, run } = permissionsFor(args);
  // Under a list of programs, Deno starts none while the loader's variables are set, as they are on most clusters.
  const loaderVariables = Object.entries(process.env).some(([name, value]) => /^(DY)?LD_/.test(name) && value);
  return [
    ...["--quiet", "--no-prompt", "--no-remote", "--allow-read", "--allow-env", "--allow-sys"],
    ...(net ? ["--allow-net"] : []),
    ...(write ? ["--allow-write"] : []),
    ...(ffi ? ["--allow-ffi"] : []),
    ...(run ? [run === true || loaderVariables ? "--allow-run" : `--allow-run=${run}`] : []),
  ];
}

/**
 * The arguments of `deno` that run a command.
 *
 * @param {string} program The path of the command line's entry point: the source, or a bundle.
 * @param {string[]} args The arguments of `nearfar`.
 * @returns {string[]}
 */
export function denoArguments(program, args) {
  // A bundle must not take up the settings of the project that it is installed in.
  const settings = program.endsWith(".ts") ? [] : ["--no-config", "--no-lock", "--node-modules-dir=manual"];
  return ["run", ...denoFlags(args), ...settings, program, ...args];
}
