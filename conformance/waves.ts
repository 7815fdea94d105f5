import { join } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import { ETA, wavelength, wavenumber } from "../lib/common/constants.ts";
import { calibrateGain, realisedGain } from "../lib/measurement/gain.ts";
import { readProbe } from "../lib/reading/probe.ts";
import { readMeasurements } from "../lib/reading/scan.ts";
import { readCalibrations } from "../lib/reading/standard.ts";
import { readCase } from "../lib/formats/case.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { transform } from "../lib/transform/transform.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import { readSamples } from "../lib/reading/scan.ts";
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
import { errorsAgainst, joined } from "../tests/support/levels.ts";
import { arrayProbe } from "../tests/support/probes.ts";
import { withoutPhase } from "../tests/support/range_faults.ts";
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
}, {
  name: "transform: the arch's efficiency against the range's own software",
  async run({ shared }) {
    const file = (name: string): string => join(shared, "cases/arch-850mhz", name);
    const band = await readMeasurements(file("meas1.trx"));
    const calibrations = await readCalibrations({ scan: file("850RefDipole.trx"), rating: file("SD850-02.ref") }, band);
    const theirs = (await Deno.readTextFile(file("meas1_satenv.txt"))).trim().split("\n").slice(2);
    const grid = sphereGrid(10), gaps = [];
    for (const [i, result] of (await transform(band)).entries()) {
      const { efficiency } = realisedGain(await result.fieldAt(grid), calibrations[i]);
      gaps.push(Math.abs(decibels(efficiency / Number(theirs[i].split("\t")[1]))));
    }
    return `${atLeast("frequencies", gaps.length, 201)}; ${atMost("widest gap in dB", Math.max(...gaps), 0.5)}`;
  },
}, {
  name: "transform: two planes of a measured Ku-band horn",
  async run({ shared }) {
    const planes = [];
    for (const name of ["00", "10"]) {
      planes.push(
        await readField(join(shared, `public/field/planar/Ku-band_Plane_${name}.txt`), { frequency: 12.4e9 }),
      );
    }
    const [nearer, farther] = await transform({ ports: planes }), grid = sphereGrid(1);
    const { beamErrorDb } = compareFields(await nearer.fieldAt(grid), await farther.fieldAt(grid));
    const predicted = compareFields(await nearer.fieldAt(planes[1]), planes[1], { relative: true });
    return [
      `valid to ${[nearer, farther].map(({ valid }) => `${valid!.halfAngle.toFixed(0)}°`).join(" and ")}`,
      atMost("beams apart in dB", beamErrorDb, 0.6),
      atMost("error of the farther plane", predicted.total, 0.08),
    ].join("; ");
  },
}, {
  name: "transform: the same two planes from their levels alone",
  async run({ shared }) {
    const file = (name: string): string => join(shared, `public/field/planar/Ku-band_Plane_${name}.txt`);
    const planes = await Promise.all(["00", "10"].map((name) => readField(file(name), { frequency: 12.4e9 })));
    const stated = { unmeasured: "zero" } as const, grid = sphereGrid(1);
    const [[phased], [found]] = [
      await transform(planes[0], stated),
      await transform(withoutPhase(joined(planes)), stated),
    ];
    const { beamErrorDb } = compareFields(await found.fieldAt(grid), await phased.fieldAt(grid));
    const { total } = await errorsAgainst(found, phased.fieldAt);
    return [
      `the phase is ${found.phase}`,
      atMost("beam's error in dB", beamErrorDb, 1),
      atMost("error over its estimate", total / found.estimate.total, 1.5),
    ].join("; ");
  },
}, {
  name: "transform: the estimate for other solvers' fields, with a cone left out",
  async run({ shared }) {
    const ratios = [];
    for (const name of ["aircraft", "dipole-plate", "monopole-box"]) {
      const file = (own: string): string => join(shared, "cases", name, own);
      const { frequencies: [frequency], scan: { radius } } = await readCase(file("case.toml"));
      const scan = addNoise(
        thin(await readField(file("nearfield.csv"), { frequency, defaultRadius: radius }), 6),
        45,
        1,
      );
      const truth = await readField(file("farfield.csv"));
      for (const thetaMax of [180, 160, 130]) {
        const [{ estimate, fieldAt }] = await transform({ ports: [scan], thetaMax });
        ratios.push(estimate.total / compareFields(await fieldAt(truth), truth).total);
      }
    }
    const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
    return `estimate over error: ${atLeast("least", least, 0.5)}; ${atMost("greatest", most, 4)}`;
  },
}];
