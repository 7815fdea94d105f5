import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { asGate } from "../../lib/room/gate.ts";
import { type RoomOptions, withoutRoom } from "../../lib/room/room.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { echoOf, evenSteps, fieldOf, type Part, randomDipoles, resonance } from "../support/room.ts";

// The steps tell delays modulo 33.3 ns. The probe is 3 m away, which is 10 ns.
const STEPS = evenSteps(51), POINTS = sphereGrid(45, 3), FLIGHT = 3e9 / SPEED_OF_LIGHT;
const own: Part = { dipoles: randomDipoles(1), feed: resonance(5) };
const [near, far] = [echoOf(own, -3, 6, 1), echoOf(own, -20, 15, 2)];

function scan(parts: Part[]): Field[] {
  return STEPS.map((frequency, i) => addNoise(fieldOf(parts, frequency, POINTS), 70, i + 1));
}

function roomOf(fields: Field[], options: RoomOptions): ReturnType<typeof withoutRoom> {
  return withoutRoom(fields.map((field) => ({ ports: [field] })), options);
}

async function errorOf(fields: Field[], options: RoomOptions, kept: Part[]): Promise<number> {
  const cleaned = (await roomOf(fields, options)).band.map(({ ports }) => ports[0]);
  return Math.max(...cleaned.map((one) => relativeDifference(one.values, fieldOf(kept, one.frequency!, one).values)));
}

const KEPT: [string, string, Part[]][] = [
  ["the antenna, without an echo too strong to be taken for the room's", "7ns:13ns", [own]],
  ["an echo that would have gone", "7:29 ns", [own, near, far]],
  ["one echo and not the other", "7ns:20ns", [own, near]],
];
for (const [name, gate, kept] of KEPT) {
  Deno.test(`a gate keeps, up to the band's edges, ${name}`, async () => {
    const error = await errorOf(scan([own, near, far]), { gate }, kept);
    assert.ok(error < 0.004, `${error}`);
  });
}

Deno.test("a gate lies behind a cable longer than the steps can tell, and one frequency uses the band", async () => {
  const [direct, echo] = [own, far].map((part) => echoOf(part, 0, 143, 0)), fields = scan([direct, echo]);
  const error = await errorOf([fields[7]], { gate: [149e-9, 159e-9], others: fields }, [direct]);
  assert.ok(error < 0.002, `${error}`);
});

Deno.test("a gate takes out reverberation that has no arrivals", async () => {
  const diffuse = Array.from({ length: 40 }, (_, i) => echoOf(own, -35, 6 + 0.5 * i, i));
  const error = await errorOf(scan([own, ...diffuse]), { gate: "7ns:13ns" }, [own]);
  assert.ok(error < 0.01, `${error}`);
});

Deno.test("the response in time has each arrival where an analyser shows it", async () => {
  const fields = scan([own, far]), room = await roomOf(fields, {});
  const { response } = room.accountFar({ frequency: STEPS[0], fieldAt: () => Promise.reject() });
  const { firstNs, stepNs, keptDb, takenDb } = response!;
  const peakOf = (levels: number[]): number => firstNs + stepNs * levels.indexOf(Math.max(...levels));

  // The resonance delays it by Q/(πf) = 0.4 ns.
  assert.ok(Math.abs(peakOf(keptDb!) - FLIGHT - 0.3) < 0.3, `${peakOf(keptDb!)}`);
  assert.ok(Math.abs(peakOf(takenDb!) - FLIGHT - 15.3) < 0.3, `${peakOf(takenDb!)}`);
  assert.ok(Math.abs(Math.max(...takenDb!) + 20) < 1);
});

Deno.test("a gate that cannot work is refused, and one that leaves out the antenna is warned of", async () => {
  const fields = scan([own, far]), warnings: string[] = [];
  await assert.rejects(
    roomOf(fields, { gate: "0ns:5ns" }),
    /Nothing arrives.*strongest arrival is at (9\.9|10\.)\d+ ns/s,
  );
  await assert.rejects(roomOf(fields, { gate: "0ns:40ns" }), /modulo 33.3 ns/);
  await assert.rejects(roomOf(fields, { gate: "10ns:10.5ns" }), /narrower/);
  await assert.rejects(roomOf(fields.slice(0, 9), { gate: "7ns:13ns" }), /16 or more/);

  await roomOf(fields, { gate: "20ns:30ns", onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /leaves out the strongest arrival/);

  assert.deepEqual(asGate("-2,5:500 ps"), [-2.5e-12, 500e-12]);
  for (const text of ["5:12", "12ns:5ns", "5ns", "5m:12m", "1ns:2ns:3ns"]) {
    assert.throws(() => asGate(text), /not a gate/);
  }
});

Deno.test("readings with no phase have no delays", async () => {
  const fields = scan([own, far]).map((field) => ({ ...field, phaseGroups: Float64Array.from(field.positionOf) }));
  assert.ok((await roomOf(fields, {})).band.every(({ ports }, i) => ports[0] === fields[i]));
  await assert.rejects(roomOf(fields, { gate: "7ns:13ns" }), /no delays to gate/);
});
