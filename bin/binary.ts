/** The entry point of the single binary. It is compiled with what any command needs, and gives up the rest at once. */
import { permissionsFor } from "./permissions.js";

const needs = permissionsFor(Deno.args);
for (const name of ["net", "write", "ffi", "run"] as const) {
  if (!needs[name]) Deno.permissions.revokeSync({ name });
}

// The binary starts itself to hold the GPU. Any other compiled program that uses the library must not.
Deno.env.set("NEARFAR_BINARY", Deno.execPath());
if (Deno.args[0] === "hold-gpu") await import("../cli/hold_gpu.ts");
else await import("../cli/main.ts");
