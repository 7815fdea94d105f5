import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { type Complex, times } from "../../lib/common/vector.ts";
import { meanSquare } from "../../lib/measurement/coverage.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { type Field, type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import type { Judged } from "../../lib/room/account.ts";
import { withoutRoom } from "../../lib/room/room.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { echoOf, evenSteps, fieldOf, type Part, randomDipoles, resonance } from "../support/room.ts";

const POINTS = sphereGrid(45, 1), STEPS = evenSteps(51);
const ringing = (quality: number, seed = 1, centre?: number): Part => ({
  dipoles: randomDipoles(seed),
  feed: resonance(quality, centre),
});
const walls = (own: Part[], turn = 1): Part[] =>
  own.flatMap((part) => [echoOf(part, -16, 11, turn), echoOf(part, -23, 19, 2 * turn)]);

function scan(parts: Part[], frequencies = STEPS, points: Points = POINTS, snrDb = 70): Field[] {
  return frequencies.map((frequency, i) => addNoise(fieldOf(parts, frequency, points), snrDb, i + 1));
}

async function cleaned(fields: Field[], size?: number): Promise<Field[]> {
  return (await withoutRoom(fields.map((field) => ({ ports: [field] })), { size })).band.map(({ ports }) => ports[0]);
}

function worstError(fields: Field[], own: Part[]): number {
  return Math.max(
    ...fields.map((field) => relativeDifference(field.values, fieldOf(own, field.frequency!, field).values)),
  );
}

/** A result that is exact, and thinks itself nearly so. */
function exactResult(own: Part[], samples: Field): Judged {
  return {
    samples,
    estimate: { total: 1e-5, strayLevelDb: -100, verdict: "enough", advice: "The scan is enough." },
    fieldAt: (points) => Promise.resolve(fieldOf(own, samples.frequency!, points)),
  };
}

const REMOVED: [string, Part[], { frequencies?: number[]; turn?: number }][] = [
  ["an antenna that rings for longer than the echoes take", [ringing(100)], {}],
  ["two modes with resonances of their own", [ringing(20, 1, 3.3e9), ringing(40, 2, 4.1e9)], {}],
  ["echoes with the antenna's own pattern", [ringing(20)], { turn: 0 }],
  ["a cable longer than the steps can tell", [echoOf(ringing(20), 0, 143, 0)], {}],
  ["logarithmic steps", [echoOf(ringing(15), 0, 143, 0)], {
    frequencies: evenSteps(61, 0, 1).map((x) => 3e9 * 1.5 ** x),
  }],
  ["a frequency missing", [ringing(20)], { frequencies: STEPS.toSpliced(20, 1) }],
  ["falling frequencies", [ringing(20)], { frequencies: STEPS.toReversed() }],
];
for (const [name, own, { frequencies, turn }] of REMOVED) {
  Deno.test(`echoes go, up to the band's edges: ${name}`, async () => {
    const error = worstError(await cleaned(scan([...own, ...walls(own, turn)], frequencies)), own);
    assert.ok(error < 0.003, `${error}`);
  });
}

const random = seededRandom(1);
const unlocked = new Map(STEPS.map((frequency): [number, Complex] => [frequency, [random.normal(), random.normal()]]));
const filter: Part["feed"] = (frequency) =>
  [-2, -1, 0, 1, 2].map((n) => resonance(40, 3.7e9 + 7e7 * n)(frequency)).reduce(times);
const scatterer = echoOf({ dipoles: randomDipoles(5, 0, [1.2, 0, 0], 1), feed: resonance(0) }, -15, 4, 0);

const KEPT: [string, Field[], number?][] = [
  ["a sharp resonance", scan([ringing(300)])],
  ["a filter", scan([{ dipoles: randomDipoles(1), feed: filter }])],
  ["a source that is not locked", scan([{ dipoles: randomDipoles(1), feed: (frequency) => unlocked.get(frequency)! }])],
  ["a platform of unknown size", scan([ringing(0), scatterer], STEPS, evenDirections(300))],
  ["a late echo of a platform that is known to be large", scan([ringing(0), echoOf(ringing(0), -16, 11, 1)]), 4.5],
  ["a second element behind a cable", scan([ringing(0), echoOf(ringing(0, 2), 0, 11, 0)])],
  [
    "a second radius",
    scan([ringing(0)], STEPS, sphericalPoints(Float64Array.of(90, 0, 90, 90), Float64Array.of(1, 4))),
  ],
  ["too few frequencies", scan([ringing(0), ...walls([ringing(0)])], evenSteps(9, 3e9, 3.3e9))],
];
for (const [name, fields, size] of KEPT) {
  Deno.test(`the readings are left as they are: ${name}`, async () => {
    assert.ok((await cleaned(fields, size)).every((field, i) => field === fields[i]));
  });
}

Deno.test("a result names the echoes, and its estimate and draws hold the doubt of their removal", async () => {
  const own = [ringing(20)], frequencies = evenSteps(41, 3.5e9, 3.9e9);
  const room = await withoutRoom(scan([...own, ...walls(own)], frequencies).map((field) => ({ ports: [field] })));
  const [samples] = room.band[0].ports;
  const result = await room.account(exactResult(own, samples), { target: 1e-4 });

  const [first, second] = result.corrections!.room!;
  assert.ok(Math.abs(first.delayNs - 11) < 0.5 && Math.abs(first.levelDb + 16) < 1, JSON.stringify(first));
  assert.ok(Math.abs(second.delayNs - 19) < 0.5 && Math.abs(second.levelDb + 23) < 1, JSON.stringify(second));

  const { total, verdict, advice } = result.estimate, ratio = total / worstError([samples], own);
  assert.ok(ratio > 0.3 && ratio < 4, `${ratio}`);
  assert.equal(verdict, "measure-more");
  assert.match(advice, /^The room's echoes were removed: -1[56] dB at/);

  const directions = evenDirections(200), draws = await result.errorsAt!(directions);
  const drawn = Math.sqrt(meanSquare({ values: draws[0] }) / meanSquare(await result.fieldAt(directions)));
  assert.ok(drawn > total / 2 && drawn < 2 * total, `${drawn} against ${total}`);
});

Deno.test("a frequency at other points keeps its echoes, and its estimate says so", async () => {
  const own = [ringing(20)], fields = scan([...own, ...walls(own)]);
  fields[20] = selectPositions(fields[20], (position) => position !== 12);
  const room = await withoutRoom(fields.map((field) => ({ ports: [field] })));

  const { estimate } = await room.account(exactResult(own, fields[20]), { target: 0.01 });
  assert.ok(Math.abs(estimate.total / worstError([fields[20]], own) - 1) < 0.4, `${estimate.total}`);
});
