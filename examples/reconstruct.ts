// The main job: deno run -A examples/reconstruct.ts CASE SAMPLES
import { buildBasis, readCase, readSamples, reconstruct, writeField } from "../mod.ts";
import { writeReport } from "../web/mod.ts";

const basis = await buildBasis(await readCase(Deno.args[0]));
const fit = await reconstruct(basis, await readSamples(Deno.args[1], { basis }));
await writeField("farfield.csv", await fit.farField({ step: 1 }));
await writeReport("report.html", fit);
console.log(`The estimated error is ${fit.estimate.total.toPrecision(2)}. ${fit.estimate.advice}`);
