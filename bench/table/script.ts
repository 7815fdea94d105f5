/** Runs the script of the job that is named, in the folder of its inputs. With no name it only starts. */
import { JOBS } from "./jobs.ts";

await JOBS.find(({ name }) => name === Deno.args[0])?.script();
