/** Fits of readings that have no phase: many antennas, and the measured reflector. */
import { evenPoints } from "../conformance/phase.ts";
import { type Measured, measured, tryFit } from "../conformance/scans.ts";
import { currentsOfAll, induce, pointFeed } from "../lib/basis/induce.ts";
import { readCurrents } from "../lib/basis/response.ts";
import { ETA, wavelength } from "../lib/common/constants.ts";
import { seededRandom } from "../lib/common/random.ts";
import { add, scale, unit, type Vector } from "../lib/common/vector.ts";
import { boxBounds } from "../lib/geometry/clearance.ts";
import type { Dipole } from "../lib/geometry/model.ts";
import { dipoleFamily } from "../lib/integrals/family.ts";
import { evenDirections } from "../lib/pattern/directions.ts";
import type { Field, Points } from "../lib/pattern/field.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { dipole } from "../tests/support/dipoles.ts";
import { withoutPhase } from "../tests/support/range_faults.ts";
import type { Benchmark, Row } from "./benchmark.ts";

const ANTENNAS = 20;
const DIPOLES = 12;

/** Where the reflector's model fits its scan best. */
const REFLECTOR_POSE = { offset: [-2.2e-3, -1.9e-3, 27.1e-3], rotation: [-0.1, -0.15, -1.81] } as const;

/** Antennas of a dozen dipoles over a third of a wavelength, each solved on the aircraft without its box. */
async function randomAntennas({ basis: { model } }: Measured): Promise<((points: Points) => Promise<Field>)[]> {
  const random = seededRandom(1);
  const anyWay = (): Vector => unit([random.normal(), random.normal(), random.normal()]);
  const anyDipole = (_: unknown, i: number): Dipole => {
    const position = add(
      boxBounds(model).middle,
      scale(anyWay(), Math.cbrt(random.uniform()) * wavelength(model.frequency) / 6),
    );
    const size = i % 3 ? 1 : ETA;
    return dipole(i % 3 ? "electric" : "magnetic", position, anyWay(), [
      size * random.normal(),
      size * random.normal(),
    ]);
  };
  const feeds = Array.from(
    { length: ANTENNAS },
    () => pointFeed(dipoleFamily(Array.from({ length: DIPOLES }, anyDipole))),
  );
  return (await induce(model, feeds, {})).map((solved) => async (points) => ({
    ...points,
    values: await readCurrents(model, currentsOfAll(model, [solved]), points, {}),
  }));
}

export const benchmarks: Benchmark[] = [{
  name: `No phase: ${ANTENNAS} antennas on the aircraft`,
  async run(context) {
    const example = await measured(context, "as-built", ".", "true_");
    const antennas = await randomAntennas(example);
    const rows: Row[] = [];
    for (const [count, snr, limit] of [[160, 45, 0.02], [312, 30, 0.04]]) {
      const errors = [];
      for (const [seed, fieldAt] of antennas.entries()) {
        const levels = withoutPhase(addNoise(await fieldAt(evenPoints(example, count)), snr, seed + 1));
        const reference = await fieldAt(evenDirections(600));
        const { fit, total } = await tryFit({ ...example, reference }, levels, { relative: true });
        if (total <= limit && Math.abs(Math.log2(fit.estimate.total / total)) <= 1) errors.push(total);
      }
      const name = `from ${count} levels at ${snr} dB, those within ${limit} and twice their estimate`;
      rows.push({ name, value: errors.length, atLeast: ANTENNAS - 1 }, {
        name: "  their worst",
        value: Math.max(...errors),
      });
    }
    return rows;
  },
}, {
  name: "No phase: the reflector's 1,640 levels",
  async run(context) {
    const reflector = await measured(context, "reflector-8ghz");
    const levels = withoutPhase(thin(reflector.scan, 4.5, 9));
    const { fit, total, beamErrorDb } = await tryFit(reflector, levels, { motion: REFLECTOR_POSE, relative: true });
    return [
      { name: "beam", value: beamErrorDb, atMost: 0.5, unit: "dB" },
      { name: "error", value: total },
      { name: `its estimate, with the phase ${fit.phase}`, value: fit.estimate.total, atLeast: total / 2 },
    ];
  },
}];
