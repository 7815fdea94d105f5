import { equal, throws } from "node:assert/strict";
import { scaled } from "../../../lib/formats/field/components.ts";
import { addNoise, sphereGrid } from "../../../mod.ts";
import { dipole, dipoleField } from "../../support/dipoles.ts";
import { readText } from "./support.ts";

const HEADER = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im";
const scan = (position, direction) => dipoleField([dipole("electric", position, direction)], 3e9, sphereGrid(15));
const FIRST = scan([0, 0, 0], [0, 0, 1]);

/** The rows of a scan, each times the factor of its share of the way through. */
const rowsOf = ({ angles, values }, factorAt = (_share) => [1, 0]) =>
  Array.from({ length: angles.length / 2 }, (_, i) => {
    const parts = scaled(values.subarray(4 * i, 4 * i + 4), false, factorAt(2 * i / angles.length));
    return [angles[2 * i], angles[2 * i + 1], ...parts].join();
  });

Deno.test("two antennas in one table are refused, in blocks or in turn, and however few of their rows repeat", () => {
  const others = [
    rowsOf(scan([0, 0, 0], [1, 0, 0])),
    rowsOf(scan([0, 0, 0], [0.4, 0, 1])),
    rowsOf(addNoise(scan([0.01, 0, 0], [0, 0, 1]), 20, 1)),
    rowsOf(scan([0.5, 0.2, 0], [0, 0, 1])),
    rowsOf(FIRST, () => [-1, 0]),
    rowsOf(FIRST, () => [0.5, 0]),
    rowsOf(scan([0, 0, 0], [1, 0, 0])).slice(120, 168),
  ];
  for (const other of others) {
    const rows = [...rowsOf(FIRST), ...other];
    const inTurn = rowsOf(FIRST).flatMap((row, i) => [row, ...other.slice(i, i + 1)]);
    for (const each of [rows, inTurn]) throws(() => readText([HEADER, ...each]), /line \d+.*not of one antenna/);
  }
});

Deno.test("repeats that differ by noise, drift or a wild reading are of one antenna", () => {
  const drift = (share) => [Math.cos(0.4 * share), Math.sin(0.4 * share)].map((part) => part * (1 + 0.1 * share));
  const tables = [
    ...[40, 20, 8].map((level) => [1, 2, 3].flatMap((seed) => rowsOf(addNoise(FIRST, level, seed)))),
    [...rowsOf(FIRST), ...rowsOf(FIRST, drift)],
    [...rowsOf(FIRST, drift), ...rowsOf(FIRST, (share) => drift(1 + share))],
    [...rowsOf(FIRST), ...rowsOf(FIRST, (share) => [share === 0.5 ? 50 : 1, 0])],
    [...rowsOf(addNoise(FIRST, 30, 1)), ...rowsOf(addNoise(FIRST, 30, 2)).slice(0, 24)],
  ];
  for (const rows of tables) equal(readText([HEADER, ...rows]).positions.length, 3 * rows.length);
});
