import assert from "node:assert/strict";
import type { Analysis } from "../../lib/analysis/result.ts";
import { readField } from "../../lib/formats/field/read.ts";
import { convertField } from "../../lib/formats/field/convert.ts";
import { writeField } from "../../lib/formats/field/write.ts";
import { conjugate } from "../../lib/fit/convention.ts";
import { isFit } from "../../lib/job/find.ts";
import type { Job } from "../../lib/job/job.ts";
import { runJob } from "../../lib/job/run.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { Folder } from "../support/cli.ts";
import { dipole, relativeDifference } from "../support/dipoles.ts";
import { echoOf, evenSteps, fieldOf, type Part, resonance } from "../support/room.ts";
import { assertNear } from "../web/fixtures.ts";
import { written } from "../web/written.ts";

const STEPS = evenSteps(21, 3e9, 4e9);
const upright: Part = { dipoles: [dipole("electric", [0, 0, 0], [0, 0, 1])], feed: resonance(0) };

function errorOf({ pattern, frequency }: Analysis): number {
  return relativeDifference(pattern.values, fieldOf([upright], frequency!, pattern).values);
}

async function bandIn(folder: Folder, parts: Part[], radius?: number): Promise<string> {
  await writeField(
    folder.file("band.csv"),
    STEPS.map((frequency) => fieldOf(parts, frequency, sphereGrid(30, radius))),
  );
  return folder.file("band.csv");
}

Deno.test("a far field is analysed without its room, and its report shows the response in time", async () => {
  using folder = new Folder();
  const samples = await bandIn(folder, [upright, echoOf(upright, -12, 9, 1)]);
  const { text, chart } = await written(async (report) => {
    const { band } = await runJob({ command: "analyse", samples, report });
    assert.ok(band.results.every((result) => errorOf(result) < 0.002));
  });
  assert.match(text, /echoes of the room of -1[12] dB at (8\.9|9\.0) ns/);

  const { x, y } = chart("Power by delay").series.find(({ name }) => name === "Taken for the room")!;
  assertNear(x[y.indexOf(Math.max(...y))], 9, 0.2);

  const { band } = await runJob({ command: "analyse", samples, correct: "none" });
  assert.ok(errorOf(band.results[0]) > 0.1);
});

Deno.test("one frequency of a scan is gated by the whole band, in a transform and in a copy", async () => {
  // The probe is 5 ns away. So strong an echo would be left as the antenna's own.
  using folder = new Folder();
  const samples = await bandIn(folder, [upright, echoOf(upright, -2, 9, 1)], 1.5), gate = "2ns:9ns";
  const points = sphereGrid(30), truth = fieldOf([upright], 3e9, points).values;

  const { results: [result] } = await runJob({ command: "transform", samples, gate, frequency: 3e9 });
  assert.ok(relativeDifference((await result.fieldAt(points)).values, truth) < 0.002);

  await convertField(samples, folder.file("gated.csv"), { gate, frequency: 3e9 });
  const copy = await readField(folder.file("gated.csv"));
  assert.ok(relativeDifference(copy.values, fieldOf([upright], 3e9, copy).values) < 0.002);
});

Deno.test("one frequency loses its echo by the rest of the band, as it does among all", async () => {
  using folder = new Folder();
  const parts = [upright, echoOf(upright, -12, 9, 1)], frequency = 3.5e9;
  const points = sphereGrid(30), truth = fieldOf([upright], frequency, points).values;
  const errorIn = async (job: Job): Promise<number> => {
    const { results: [result] } = await runJob(job);
    return relativeDifference((await result.fieldAt(points)).values, truth);
  };

  const samples = await bandIn(folder, parts);
  assert.ok(await errorIn({ command: "analyse", samples, frequency }) < 0.002);
  assert.ok(await errorIn({ command: "analyse", samples, frequency, correct: "none" }) > 0.1);

  await bandIn(folder, parts, 1.5);
  const basis = folder.file("free.toml");
  await Deno.writeTextFile(basis, `frequency = 3.5e9\n[box]\ncenter = [0, 0, 0]\nsize = [0.03, 0.03, 0.03]\n`);
  assert.ok(await errorIn({ command: "transform", samples, frequency }) < 0.003);
  assert.ok(await errorIn({ command: "reconstruct", samples, basis }) < 0.003);
});

Deno.test("the echo of one frequency is late in either time convention", async () => {
  using folder = new Folder();
  // The conjugate field comes from the mirror image of the antenna's place, where there is no box.
  const dipoles = [dipole("electric", [0.1, 0, 0], [0, 0, 1])];
  const antenna = { ...upright, dipoles }, parts = [antenna, echoOf(antenna, -20, 7, 1)];
  const samples = folder.file("band.csv"), basis = folder.file("free.toml");
  await writeField(samples, STEPS.map((frequency) => conjugate(fieldOf(parts, frequency, sphereGrid(30, 1.5)))));
  await Deno.writeTextFile(basis, `frequency = 3.5e9\n[box]\ncenter = [0.1, 0, 0]\nsize = [0.03, 0.03, 0.03]\n`);

  const [fit] = (await runJob({ command: "reconstruct", samples, basis })).results.filter(isFit);
  assert.ok(fit.conjugated);
  assertNear(fit.corrections.room![0].delayNs, 7, 0.3);
});
