import assert from "node:assert/strict";
import type { Basis } from "../../lib/basis/basis.ts";
import { buildBasis } from "../../lib/basis/build.ts";
import { simulate } from "../../lib/basis/simulate.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { add, distance, type Vector } from "../../lib/common/vector.ts";
import { groupsOf } from "../../lib/fit/band/groups.ts";
import { reconstructBand } from "../../lib/fit/band/reconstruct.ts";
import { conjugate } from "../../lib/fit/convention.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import { meanSquare } from "../../lib/measurement/coverage.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { type Field, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { echoOf, evenSteps, fieldOf, type Part, randomDipoles, resonance } from "../support/room.ts";
import { FREQUENCY, ON_PLATE, onPlate, RADIUS as PLATE_RADIUS, SOURCES } from "../support/small_antenna.ts";

const FREQUENCIES = evenSteps(5, 2.4e9, 3.2e9), RADIUS = 0.5;
const POINTS = sphericalPoints(evenDirections(40).angles, RADIUS), FAR = evenDirections(100);

/** Each is meshed for its own frequency. */
const bases = new Map<number, Promise<Basis>>();
function basisAt(frequency: number): Promise<Basis> {
  const boxes = [{ center: [0, 0, 0] as Vector, size: [0.05, 0.05, 0.05] as Vector }];
  return bases.getOrInsertComputed(
    frequency,
    () => buildBasis({ frequencies: [frequency], boxes, sources: [], scan: {} }),
  );
}

/** A match and a cable: a factor that is new at every frequency. */
const matched = (seed: number): Part =>
  echoOf({ dipoles: randomDipoles(seed, 0.02), feed: resonance(12, 2.7e9) }, 0, 7.3, 0);

function scansOf(antennaAt: (i: number) => Part[], snrDb: number): Field[] {
  return FREQUENCIES.map((frequency, i) => addNoise(fieldOf(antennaAt(i), frequency, POINTS), snrDb, i + 1));
}

/** The means over the band of the true error, of its estimate, and of the size of its draws. */
async function scoreOf(fits: Reconstruction[], antennaAt: (i: number) => Part[]): Promise<Record<string, number>> {
  const score = { error: 0, estimate: 0, drawn: 0 };
  for (const [i, fit] of fits.entries()) {
    const truth = fieldOf(antennaAt(i), fit.frequency!, FAR), draws = await fit.errorsAt(FAR);
    const power = draws.reduce((sum, values) => sum + meanSquare({ values }), 0) / draws.length;
    score.error += relativeDifference((await fit.fieldAt(FAR)).values, truth.values) / fits.length;
    score.estimate += fit.estimate.total / fits.length;
    score.drawn += Math.sqrt(power / meanSquare(truth)) / fits.length;
  }
  return score;
}

/** Holds the band's error to a share of that of each frequency alone, and its estimate and draws to the truth. */
async function assertGain(scans: Field[], antennaAt: (i: number) => Part[], share: number): Promise<Reconstruction[]> {
  const alone = [];
  for (const scan of scans) alone.push(await reconstruct(await basisAt(scan.frequency!), scan));
  const fits = await reconstructBand(basisAt, scans.map((scan) => ({ ports: [scan] })));
  const { error, estimate, drawn } = await scoreOf(fits, antennaAt), before = await scoreOf(alone, antennaAt);
  assert.ok(error < share * before.error, `${error} against ${before.error}`);
  for (const size of [estimate, drawn]) assert.ok(size > error / 2 && size < 2.5 * error, `${size} for ${error}`);
  return fits;
}

Deno.test("an antenna that is smooth but for a factor gains from the other frequencies", async () => {
  const antennaAt = (): Part[] => [matched(1)];
  await assertGain(scansOf(antennaAt, 25), antennaAt, 0.85);
});

Deno.test("an antenna that is another at each frequency loses nothing", async () => {
  const antennaAt = (i: number): Part[] => [matched(1 + i)];
  await assertGain(scansOf(antennaAt, 25), antennaAt, 1.05);
});

Deno.test("the frequencies find a stray together", async () => {
  const place: Vector = [0.11, 0.03, -0.02];
  const stray = echoOf({ ...matched(1), dipoles: randomDipoles(9, 0, place, 1) }, -10, 0.4, 0);
  const antennaAt = (): Part[] => [matched(1), stray];
  for (const { strays } of await assertGain(scansOf(antennaAt, 45), antennaAt, 0.8)) {
    assert.ok(distance(strays[0].position, place) < 0.03, `${strays[0].position}`);
  }
});

Deno.test("the frequencies share the positioner's errors", async () => {
  const { normal } = seededRandom(1), antennaAt = (): Part[] => [matched(1)];
  const radii = new Float64Array(40).map(() => RADIUS + 1e-3 * normal());
  const reached = sphericalPoints(POINTS.angles.map((angle) => angle + 0.2 * normal()), radii);
  const scans = FREQUENCIES.map((frequency, i) =>
    addNoise({ ...fieldOf(antennaAt(), frequency, reached), ...POINTS }, 50, i + 1)
  );
  const [first, ...others] = (await assertGain(scans, antennaAt, 0.9)).map(({ corrections }) => corrections.positions);
  assert.ok(Math.abs(first!.radiusM / 1e-3 - 1) < 0.4, JSON.stringify(first));
  for (const other of others) assert.deepEqual(other, first);
});

Deno.test("a band has one time convention and one pose, and keeps its order", async () => {
  const frequencies = [1.1 * FREQUENCY, FREQUENCY], offset: Vector = [0.05, -0.03, 0.04], warnings: string[] = [];
  const band = [];
  for (const [i, frequency] of frequencies.entries()) {
    const truth = await simulate({
      ...ON_PLATE,
      frequencies: [frequency],
      platform: { ...ON_PLATE.platform!, offset },
      boxes: [],
      sources: SOURCES.map((source) => ({ ...source, position: add(source.position, offset) })),
    });
    band.push({ ports: [conjugate(addNoise(await truth.fieldAt(sphereGrid(30, PLATE_RADIUS)), 50, i + 1))] });
  }

  const plateAt = async (frequency: number): Promise<Basis> => (await onPlate(frequency)).basis;
  const fits = await reconstructBand(plateAt, band, { onWarning: (warning) => warnings.push(warning) });
  assert.deepEqual(
    fits.map(({ frequency, conjugated }) => [frequency, conjugated]),
    frequencies.map((own) => [own, true]),
  );
  assert.equal(warnings.filter((warning) => /were conjugated/.test(warning)).length, 1);
  assert.deepEqual(fits[0].alignment, fits[1].alignment);
  assert.ok(distance(fits[0].alignment!.offset, offset) < 0.02, `${fits[0].alignment!.offset}`);
});

Deno.test("a long band is fitted in small groups, each spread over an octave at most", () => {
  const frequencies = evenSteps(101, 1e9, 6e9);
  const groups = groupsOf(frequencies.map((frequency) => ({ ports: [fieldOf([], frequency, POINTS)] })));
  assert.deepEqual(groups.flat().toSorted((a, b) => a - b), [...frequencies.keys()]);
  for (const group of groups) {
    const ratio = frequencies[group.at(-1)!] / frequencies[group[0]];
    assert.ok(group.length <= 8 && ratio > 1.3 && ratio <= 2, `${group}`);
  }
});
