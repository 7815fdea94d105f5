import { join } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import { ETA, wavelength, wavenumber } from "../lib/common/constants.ts";
import { calibrateGain, realisedGain } from "../lib/measurement/gain.ts";
import { readProbe } from "../lib/measurement/probe/read.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import { readSamples } from "../lib/measurement/samples.ts";
import { readField } from "../lib/formats/field/read.ts";
import { writeField } from "../lib/formats/field/write.ts";
import { modelRadius } from "../lib/geometry/clearance.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { decibels, peakDirectivity, radiatedPower } from "../lib/pattern/directivity.ts";
import type { Field } from "../lib/pattern/field.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { thin } from "../lib/pattern/select.ts";
import { study } from "../lib/study/study.ts";
import { modesField } from "../lib/waves/modes.ts";
import { modeOperator } from "../lib/waves/operator.ts";
import { type SphericalWaveOptions, sphericalWaves } from "../lib/waves/transform.ts";
import { dipole, dipoleField } from "../tests/support/dipoles.ts";
import { arrayProbe } from "../tests/support/probes.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";

/** A case's basis, its full scan and its true far field. */
async function load(context: Context, folder: string): Promise<{ basis: Basis; scan: Field; truth: Field }> {
  const basis = await context.basis(join(folder, "case.toml"));
  const scan = await readSamples(join(folder, "nearfield.csv"), { basis });
  return { basis, scan, truth: await readField(join(folder, "farfield.csv")) };
}

async function sweError(scan: Field, truth: Field, options: SphericalWaveOptions): Promise<number> {
  return compareFields(modesField(await sphericalWaves(scan, options), truth), truth).total;
}

export const checks: Check[] = [{
  name: "swe: the exact sphere's 3° scan",
  async run(context) {
    const { basis, scan, truth } = await load(context, await context.sphere(3000));
    return atMost("error", await sweError(scan, truth, { minimumRadius: modelRadius(basis.model) }), 1e-4);
  },
}, {
  name: "swe: the measured reflector to degree 70",
  async run({ shared }) {
    const folder = join(shared, "cases/reflector-8ghz");
    const scan = await readField(join(folder, "nearfield.csv"), { frequency: 8e9, radius: 2.524 });
    return atMost("error", await sweError(scan, await readField(join(folder, "farfield.csv")), { degree: 70 }), 0.02);
  },
}, {
  name: "study: the aircraft's basis against spherical waves",
  async run(context) {
    const { basis, scan, truth } = await load(context, join(context.shared, "cases/aircraft"));
    const { fewest } = await study(basis, scan, truth, { methods: ["1", "swe"] });
    const [fitted, classical] = fewest.map(({ row }) => row?.samples ?? NaN);
    return `${fitted} samples against ${classical}: ${atMost("ratio", fitted / classical, 0.2)}`;
  },
}, {
  name: "probe: the exact sphere read with a directive probe",
  async run(context) {
    const { basis, scan, truth } = await load(context, await context.sphere(3000)), { frequency } = basis.model;
    const real = arrayProbe(0.6 * wavelength(frequency), 0.5 * wavelength(frequency));
    const file = join(context.scratch, "array-probe.cut");
    await writeField(file, dipoleField(real, frequency, sphereGrid(3)));
    const probe = await readProbe(file, frequency);
    // The exact scan's spherical waves give E and H at the probe's dipoles, with no use of the basis.
    const modes = await sphericalWaves(scan, { minimumRadius: modelRadius(basis.model) });
    const [sparse, dense] = [thin(scan, 15), thin(scan, 6)].map((points) => ({
      ...points,
      values: modeOperator(modes, wavenumber(frequency), points, real).apply(modes.coefficients),
    }));
    const [corrected, plain] = [await reconstruct(basis, sparse, { probe }), await reconstruct(basis, sparse)];
    const error = compareFields(await corrected.fieldAt(truth), truth).total;
    return [
      `${probe.length} dipoles`,
      atMost("error", error, 0.005),
      atLeast("without the probe", compareFields(await plain.fieldAt(truth), truth).total, Math.max(0.015, 3 * error)),
      atMost("by swe", await sweError(dense, truth, { probe }), 0.005),
    ].join("; ");
  },
}, {
  name: "gain: the exact sphere's antenna against a Hertzian dipole",
  async run(context) {
    const { basis, scan, truth } = await load(context, await context.sphere(3000)), { frequency } = basis.model;
    // A moment p radiates η·π/3·(p/λ)² watts. The standard radiates twice what the antenna does, from the same source.
    const moment = wavelength(frequency) * Math.sqrt(2 * radiatedPower(truth) / (ETA * Math.PI / 3));
    const samples = thin(scan, 15),
      standard = dipoleField([dipole("electric", [0, 0, 0], [0, 0, 1], [moment, 0])], frequency, samples);
    const received = (field: Field): Field => ({ ...field, values: field.values.map((value) => 0.037 * value) });
    const fit = await reconstruct(basis, received(samples));
    const { gainDbi, efficiency } = realisedGain(
      await fit.fieldAt(truth),
      await calibrateGain(received(standard), decibels(1.5)),
    );
    return [
      atMost("gain's error in dB", Math.abs(gainDbi - peakDirectivity(truth).directivityDbi - decibels(0.5)), 0.05),
      atMost("efficiency's error", Math.abs(efficiency - 0.5), 0.005),
    ].join("; ");
  },
}];
