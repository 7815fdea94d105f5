/** The figures of a far field that is known along a few cuts. */
import { InputError } from "../common/errors.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { type CutFeatures, cutFeatures } from "../pattern/cut_features.ts";
import { angleOn, type Cut, directionOn, findCuts, planeName } from "../pattern/cuts.ts";
import { intensities } from "../pattern/directivity.ts";
import { type SphericalField, wrapDegrees } from "../pattern/field.ts";
import { amplitudeDb, type Figure, fromLevel, type PatternFigures, withheldFigure } from "../pattern/figures.ts";
import { isPole } from "../pattern/grid.ts";
import { ownPolarisation, type PolarisationChoice } from "../pattern/own_polarisation.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { AnalyseOptions, Judge } from "./analyse.ts";
import { errorsOf, reaching, rmsError, shifted, withError } from "./errors.ts";
import { levelOf, withheldRegion } from "./levels.ts";
import type { Analysis, CutFigures } from "./result.ts";
import { withheldCentre } from "./withhold.ts";
import { lackedPolarisation, levelChoice, levelsOf } from "./without_phase.ts";

type Examined = Cut & CutFeatures;

/** A beam needs this many steps across it, or its top may lie between two points. */
const FEWEST_STEPS = 1.5;

/** Tops within this ratio of amplitudes, 0.1 dB, are level with each other. */
const LEVEL = 0.9886;

const TOO_COARSE = "The cut's steps are too wide for the beam. Take smaller ones.";

/** Finds the cuts' beams and lobes, which no scale changes. */
export async function judgeCuts(radiator: Radiator, { coPolarisation, signal }: AnalyseOptions): Promise<Judge> {
  const { frequency, port, floor, unseen } = radiator, pattern = radiator.farGrid!;
  const examined = findCuts(pattern)!.map((cut): Examined => ({ ...cut, ...cutFeatures(cut) }));
  const top = Math.max(...examined.map((cut) => cut.top));
  if (!(top > 0)) {
    throw new InputError("The field is zero everywhere.", { file: pattern.file, remedy: "Check the file's readings." });
  }

  const directions = examined.flatMap((cut) =>
    [-90, 0, 90, 180].map((turn) => directionOn(cut.plane, cut.peak + turn))
  );
  const draws = await errorsOf(radiator, { signal })(directions), error = draws && rmsError(draws);
  const cuts = examined.map((cut) => figuresOfCut(cut, examined, { top, error, floor, silent: unseen!.silent }));

  const main = examined.find((cut) => cut.top >= LEVEL * top)!, none = withheldFigure(unseen!.sphere!);
  const choice = polarisationOf(radiator, pattern, top, coPolarisation);
  const figures = {
    ...choice,
    ...together(cuts, examined, main),
    directivityDbi: none,
    crossPolarDb: none,
    axialRatioDb: none,
  };

  // Cuts that cross where each is highest have found the top of the beam.
  const isSummit = examined.some((cut) => cut !== main && meetAtTop(cut, main));
  const gainOf = ({ scale, uncertaintyDb }: GainCalibration): Figure => {
    const gain = shifted(levelOf(top, error, scale), uncertaintyDb ? [-uncertaintyDb, uncertaintyDb] : undefined);
    return (isSummit || unseen!.silent) && !unseen!.polarisation ? gain : reaching(gain, Infinity);
  };

  const where = `on the cut${cuts.length > 1 ? "s" : ""} at ${cuts.map(({ plane }) => planeName(plane)).join(" and ")}`;
  const unparted = lackedPolarisation({ levelsOf: levelsOf(radiator) }, coPolarisation);
  const notes = {
    peak_theta_deg: `The figures are those ${where}${unseen!.polarisation ? ", of the one polarisation read" : ""}.`,
    ...unparted && { cross_polar_db: unparted },
  };
  return ({ calibration, region }): Promise<Analysis> =>
    Promise.resolve({
      ...{ frequency, port, pattern, floor, unseen, error, calibration, figures, cuts, notes },
      scale: calibration?.scale ?? NaN,
      ...calibration && { gainDbi: gainOf(calibration), efficiency: none },
      ...calibration?.uncertaintyDb && { scaleInterval: [-calibration.uncertaintyDb, calibration.uncertaintyDb] },
      ...region ? withheldRegion(region, 0, none) : { coverage: new Array(101).fill(none) },
      phaseCentre: withheldCentre(unseen!.sphere!),
    });
}

/** Whether two cuts cross where both are as high as the `main` one's peak. */
function meetAtTop(cut: Examined, main: Examined): boolean {
  const crossings = "theta" in cut.plane ? [cut.plane.theta, -cut.plane.theta] : [0, 180, main.peak];
  return crossings.some((angle) => {
    const along = angleOn(cut.plane, directionOn(main.plane, angle));
    return along !== undefined &&
      Math.min(main.amplitudeAt(angle) ?? 0, cut.amplitudeAt(along) ?? 0) >= LEVEL * main.top;
  });
}

function figuresOfCut(
  cut: Examined,
  all: Examined[],
  { top, error, floor, silent }: { top: number; error?: number; floor?: boolean; silent?: boolean },
): CutFigures {
  const { plane, angles, closed, values, components, peak, width, amplitudeAt } = cut, own = cut.top;
  const needs = (what: string): Figure =>
    withheldFigure(`${what} beyond the cut at ${planeName(plane)}. Scan further.`);
  const fromTop = (level: number, sign: number): Figure =>
    fromLevel(
      Math.max(level, 1e-15 * own),
      error && error * Math.hypot(1, level / own),
      (at) => sign * amplitudeDb(at / own),
    );
  const exact = { plane, angles, closed, values, components, peakDb: amplitudeDb(own / top) };

  const halfPower = width(Math.SQRT1_2 * own);
  if (own === 0 || halfPower! < FEWEST_STEPS * cut.step) {
    const none = withheldFigure(own === 0 ? "The field is zero along the cut." : TOO_COARSE);
    return { ...exact, peakDeg: none, beamwidth: none, sideLobeDb: none, frontToBackDb: none };
  }
  const beamwidth = halfPower === undefined
    ? closed ? undefined : needs("The beam ends")
    : fromLevel(Math.SQRT1_2 * own, error, (level) => width(level) ?? Infinity);
  const shift = beamwidth?.interval && (beamwidth.interval[1] - beamwidth.interval[0]) / 8;

  // A cut at one φ meets a beam that goes all the way round twice, and the second is no side lobe.
  const rings = all.filter((other) => "theta" in other.plane && other.closed && !other.width(Math.SQRT1_2 * other.top));
  const isRing = "phi" in plane && rings.some((ring) => ring.top > Math.SQRT1_2 * own);
  const lobes = cut.lobes.filter(({ angle }) => !(isRing && Math.abs(angle + peak) < halfPower! / 2));
  const lobe = lobes.length > 0 ? fromTop(Math.max(...lobes.map(({ level }) => level)), 1) : undefined;
  const isWhole = closed || silent || (floor && "phi" in plane && angles.at(-1)! - angles[0] > 170);

  const back = amplitudeAt(peak + 180);
  return {
    ...exact,
    peakDeg: cut.atEnd && !isWhole ? needs("The peak may lie") : withError(peak, shift),
    beamwidth,
    sideLobeDb: isWhole ? lobe : lobe ? reaching(lobe, 0) : needs("There may be a side lobe"),
    frontToBackDb: back !== undefined ? fromTop(back, -1) : isWhole ? undefined : needs("The back lies"),
  };
}

/** The pattern's own figures, from the cuts that pass through its beam. */
function together(
  cuts: CutFigures[],
  examined: Examined[],
  main: Examined,
): Omit<PatternFigures, keyof PolarisationChoice | "directivityDbi" | "crossPolarDb" | "axialRatioDb"> {
  const inBeam = cuts.filter(({ peakDb }) => peakDb > -3), own = cuts[examined.indexOf(main)];
  const down = "phi" in own.plane ? own : inBeam.find(({ plane }) => "phi" in plane);
  const beamPlane = down && "phi" in down.plane ? down.plane.phi : directionOn(main.plane, main.peak)[1];
  const [theta, phi] = directionOn(main.plane, main.peak);

  const ring = inBeam.filter(({ plane }) => "theta" in plane).sort((a, b) => b.peakDb - a.peakDb)[0];
  const across = ring ??
    inBeam.find(({ plane, peakDeg }) =>
      "phi" in plane && Math.abs(Math.abs(plane.phi - beamPlane) - 90) < 1 && Math.abs(peakDeg.value % 180) < 45 &&
      Math.min(theta, 180 - theta) < (down?.beamwidth?.value ?? 0) / 2
    );
  const lacking = (along: string): Figure => withheldFigure(`No cut runs through the beam along ${along}.`);

  const level = cuts.filter(({ peakDb }) => peakDb >= amplitudeDb(LEVEL));
  const turning = level.find((cut) => cut === ring && (cut === own || cut.beamwidth?.value));
  const at = (value: number, moves: CutFigures | undefined): Figure => {
    const { withheld = own.peakDeg.withheld, interval, value: angle } = (moves ?? own).peakDeg;
    return withheld ? withheldFigure(withheld) : withError(value, moves && interval && (interval[1] - angle) / 2);
  };
  const lobes = cuts.flatMap(({ sideLobeDb, peakDb }) => sideLobeDb ? shiftedBy(sideLobeDb, peakDb) : []);
  const highest = lobes.filter(({ withheld }) => !withheld).sort((a, b) => b.value - a.value)[0];
  const isOpen = lobes.some(({ withheld, interval }) => withheld || interval?.[1] === 0);
  return {
    peakTheta: at(theta, "phi" in own.plane ? own : undefined),
    peakPhi: at(isPole(theta) ? 0 : turning ? wrapDegrees(turning.peakDeg.value) : phi, turning),
    beamPlane,
    beamwidthTheta: down ? down.beamwidth : lacking("θ"),
    beamwidthPhi: across ? across.beamwidth : lacking("φ"),
    sideLobeDb: highest ? isOpen ? reaching(highest, 0) : highest : lobes[0],
    frontToBackDb: (level.find(({ frontToBackDb }) => frontToBackDb && !frontToBackDb.withheld) ?? own).frontToBackDb,
  };
}

function shiftedBy(figure: Figure, db: number): Figure {
  const { value, interval } = figure;
  return { ...figure, value: value + db, interval: interval && [interval[0] + db, interval[1] && interval[1] + db] };
}

/** That of the points within 3 dB of the peak. */
function polarisationOf(
  radiator: Radiator,
  field: SphericalField,
  top: number,
  wanted: CoPolarisation | undefined,
): PolarisationChoice {
  const powers = intensities(field), areas = powers.map(() => 1), kind = levelsOf(radiator);
  if (kind) return levelChoice({ ...field, powers, areas }, kind, wanted);

  const height = powers.reduce((a, b) => Math.max(a, b)), cell = powers.indexOf(height);
  const cells = [...powers.keys()].filter((i) => powers[i] >= height / 2);
  const pattern = { ...field, powers, areas, total: top, sparse: false, at: () => undefined };
  const summit = { direction: [field.angles[2 * cell], field.angles[2 * cell + 1]] as const, height };
  return ownPolarisation(pattern, summit, cells, wanted).choice;
}
