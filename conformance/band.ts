/** One fit for a band, and the room's echoes. */
import { join } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import { buildBasis } from "../lib/basis/build.ts";
import { simulate } from "../lib/basis/simulate.ts";
import { reconstructBand } from "../lib/fit/band/reconstruct.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import { readCase } from "../lib/formats/case.ts";
import { total } from "../lib/inference/prior.ts";
import { meanSquare } from "../lib/measurement/coverage.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { evenDirections } from "../lib/pattern/directions.ts";
import { decibels } from "../lib/pattern/directivity.ts";
import { type Field, sphericalPoints } from "../lib/pattern/field.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import type { Radiator } from "../lib/pattern/radiator.ts";
import type { Transformation } from "../lib/transform/result.ts";
import { transform } from "../lib/transform/transform.ts";
import { echoOf, evenSteps, fieldOf, type Part, randomDipoles, resonance } from "../tests/support/room.ts";
import { atLeast, atMost, type Check } from "./check.ts";

const FAR = sphereGrid(9);

async function errorsOf(results: Radiator[], truths: Field[]): Promise<number[]> {
  const errors = [];
  for (const [i, result] of results.entries()) errors.push(compareFields(await result.fieldAt(FAR), truths[i]).total);
  return errors;
}

export const checks: Check[] = [{
  name: "the aircraft's mast and blade, from 84 positions at 7 frequencies",
  async run({ shared }) {
    const [drawn, built] = await Promise.all(
      ["case.toml", "with_extras.toml"].map((name) => readCase(join(shared, "cases/as-built", name))),
    );
    const sources = randomDipoles(1, 0.03, [0.09, 0.005, 0.082], 12);
    const points = sphericalPoints(evenDirections(84).angles, drawn.scan.radius);

    const bases = new Map<number, Basis>(), scans: Field[] = [], truths: Field[] = [], alone = [];
    for (const [i, frequency] of evenSteps(7, 2.4e9, 3.6e9).entries()) {
      const real = await simulate({ ...built, frequencies: [frequency], boxes: [], sources });
      scans.push(addNoise(await real.fieldAt(points), 45, i + 1));
      truths.push(await real.fieldAt(FAR));
      bases.set(frequency, await buildBasis({ ...drawn, frequencies: [frequency] }));
      alone.push(await reconstruct(bases.get(frequency)!, scans[i]));
    }

    const basisAt = (frequency: number): Promise<Basis> => Promise.resolve(bases.get(frequency)!);
    const fits = await reconstructBand(basisAt, scans.map((scan) => ({ ports: [scan] })));
    const [together, apart] = [total(await errorsOf(fits, truths)), total(await errorsOf(alone, truths))];
    return [
      `mean error ${(together / fits.length).toFixed(4)}`,
      atMost("share of the error alone", together / apart, 0.7),
      atLeast("estimate over error", total(fits.map(({ estimate }) => estimate.total)) / together, 0.5),
    ].join("; ");
  },
}, {
  name: "a ringing antenna with two echoes, and with none",
  async run() {
    const antenna = { dipoles: randomDipoles(1), feed: resonance(20) }, frequencies = evenSteps(101);
    const truths = frequencies.map((frequency) => fieldOf([antenna], frequency, FAR)), points = sphereGrid(15, 1);
    const transformed = (parts: Part[], correct?: "none"): Promise<Transformation[]> =>
      transform(
        frequencies.map((frequency, i) => ({ ports: [addNoise(fieldOf(parts, frequency, points), 50, i + 1)] })),
        { correct },
      );

    const walls = [echoOf(antenna, -16, 11, 1), echoOf(antenna, -23, 19, 2)];
    const results = await transformed([antenna, ...walls]);
    const [direct, ...levels] = [antenna, ...walls].map((part) => decibels(meanSquare(fieldOf([part], 3.7e9, points))));
    const errors = await errorsOf(results, truths), [first, second] = results[0].corrections!.room!;
    const [clean, plain] = [await transformed([antenna]), await transformed([antenna], "none")];
    return [
      atMost("error", Math.max(...errors.slice(5, -5)), 0.003),
      atMost("at the edges", Math.max(...errors), 0.01),
      atLeast(
        "least estimate over error",
        Math.min(...errors.map((error, i) => results[i].estimate.total / error)),
        0.5,
      ),
      atMost("delays missed by (ns)", Math.hypot(first.delayNs - 11, second.delayNs - 19), 0.3),
      atMost(
        "levels missed by (dB)",
        Math.hypot(first.levelDb + direct - levels[0], second.levelDb + direct - levels[1]),
        1.5,
      ),
      atMost(
        "with no echo, against no correction",
        total(await errorsOf(clean, truths)) / total(await errorsOf(plain, truths)),
        1.01,
      ),
    ].join("; ");
  },
}];
