/** What is decided once for a whole scan, from a few of its frequencies, before any is fitted. */
import type { Basis } from "../../basis/basis.ts";
import { type Alignment, openScene } from "../../learning/scene.ts";
import { View } from "../../learning/view.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { caseProbe, usableSamples } from "../../measurement/samples.ts";
import { alignSamples, type Scan } from "../align/align.ts";
import { conjugate, fitsConjugated } from "../convention.ts";
import type { ReconstructOptions } from "../reconstruct.ts";
import { spreadOver } from "./groups.ts";

/** The basis of a frequency in Hz. It may be asked for one more than once. */
export type BasisAt = (frequency: number) => Promise<Basis>;

/** Whether the readings whose time convention is not stated are in exp(−iωt). The first frequency that can tell decides. */
export async function isConjugated(
  basisAt: BasisAt,
  band: Measurement[],
  options: ReconstructOptions,
): Promise<boolean> {
  for (const measurement of spreadOver(band.filter(({ ports }) => !ports[0].conventionStated))) {
    const { basis, samples, probe } = await firstPortOf(basisAt, measurement, options);
    const view = View.outside(basis, samples, { ...options, probe, outward: options.motion?.radius });
    const scene = await openScene(view, { method: options.method, correct: ["model"] });
    if (await fitsConjugated(scene, samples)) return true;
    if (await fitsConjugated(scene, conjugate(samples))) return false;
  }
  return false;
}

/** The wide search for the pose. Its false optima differ from one frequency to the next, so a few rule them out. */
export async function alignBand(
  basisAt: BasisAt,
  band: Measurement[],
  options: ReconstructOptions,
): Promise<Alignment> {
  const scans = [];
  for (const measurement of spreadOver(band)) scans.push(await firstPortOf(basisAt, measurement, options));
  return await alignSamples(scans, options);
}

/** Its warnings are left to its fit. */
async function firstPortOf(basisAt: BasisAt, measurement: Measurement, options: ReconstructOptions): Promise<Scan> {
  const { signal, thetaMax = measurement.thetaMax } = options, [port] = measurement.ports;
  const basis = await basisAt(port.frequency!);
  return {
    basis,
    samples: usableSamples(basis, port, { thetaMax }),
    probe: options.probe ?? measurement.probe ?? await caseProbe(basis, { signal }),
  };
}
