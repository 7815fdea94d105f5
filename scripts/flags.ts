/** Prints, for ./task, the flags of `deno run` that the command in its arguments needs, one a line. */
import { denoFlags } from "../bin/permissions.js";

console.log(denoFlags(Deno.args).join("\n"));
