/** The entry point of the single binary. It is compiled with what any command needs, and gives up the rest at once. */
import { permissionsFor } from "./permissions.js";

const needs = permissionsFor(Deno.args);
for (const name of ["net", "write", "ffi", "run"] as const) {
  if (!needs[name]) Deno.permissions.revokeSync({ name });
}

await import("../cli/main.ts");
