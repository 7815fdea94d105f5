/** What each figure needs of the data, and what becomes of it when they lack that. */
import { decibels } from "../pattern/directivity.ts";
import type { Features } from "../pattern/features.ts";
import type { Direction } from "../pattern/field.ts";
import { amplitudeDb, type Figure, type PatternFigures, withheldFigure } from "../pattern/figures.ts";
import { inRegion } from "../pattern/region.ts";
import { type Interval, intervalOf, reaching, scaledBy, shifted } from "./errors.ts";
import { type Hidden, regionsOutside } from "./hidden.ts";
import type { Analysis, PhaseCentre } from "./result.ts";

/** A level that the other polarisation could raise without bound, and a share of power that it could halve. */
const UPWARDS: Interval = [0, Infinity], SHARED: Interval = [-decibels(2), Infinity];

/** The figures of a pattern that has directions which could hold anything up to `hidden`. */
export function withHidden(result: Analysis, { top, sites }: Features, hidden: Hidden): Analysis {
  const { figures } = result, { measured, name, rim, level, end } = hidden;
  const needs = (what: string): Figure => withheldFigure(`${what} in ${name}, which was not measured.`);
  const [theta, phi] = sites.peak[0], lobeDb = Math.min(0, amplitudeDb(level / top));
  const overEdge = rim >= Math.SQRT1_2 * top;
  const width = (figure: Figure | undefined, edges: Direction[]): Figure | undefined =>
    overEdge && (!figure || edges.some((edge) => !inRegion(measured, ...edge))) ? needs("The beam may end") : figure;
  const own: PatternFigures = {
    ...figures,
    peakTheta: { ...figures.peakTheta, value: Math.max(measured.theta[0], Math.min(measured.theta[1], theta)) },
    beamwidthTheta: width(figures.beamwidthTheta, sites.thetaEdges),
    beamwidthPhi: width(figures.beamwidthPhi, sites.phiEdges),
    sideLobeDb: figures.sideLobeDb
      ? reaching(figures.sideLobeDb, lobeDb)
      : level < Infinity
      ? undefined
      : needs("There may be a side lobe"),
    frontToBackDb: inRegion(measured, 180 - theta, phi + 180) || 180 - theta > end
      ? figures.frontToBackDb
      : needs("The direction opposite the peak lies"),
  };

  // A beam that runs over the edge of the scan may peak beyond it.
  if (overEdge && level > top) {
    const outside = regionsOutside(measured, end).flatMap((region) => region.theta);
    const thetas = [...own.peakTheta.interval ?? [theta], ...outside];
    own.peakTheta = { ...own.peakTheta, interval: [Math.min(...thetas), Math.max(...thetas)] };
    own.peakPhi = { ...own.peakPhi, interval: [own.peakPhi.value - 180, own.peakPhi.value + 180] };
    own.axialRatioDb = { ...own.axialRatioDb, interval: [0, Infinity] };
  }
  const note = `The peak is the highest that was measured. The interval allows for ${name}, which was not.`;
  const notes = { [result.gainDbi ? "gain_dbi" : "directivity_dbi"]: note };
  if (own.sideLobeDb && !own.sideLobeDb.withheld) notes.side_lobe_db = "It is the highest lobe that was measured.";
  return withNotes({ ...result, figures: own }, notes);
}

/** Over this an efficiency is no error of a mesh or of rounding. */
const IMPOSSIBLE = 1.05;

/** An antenna that gives out more than it takes is amplified, or its calibration is wrong by at least that much. */
export function ofPassiveAntenna(result: Analysis): Analysis {
  const { efficiency, gainDbi } = result;
  if (!efficiency || efficiency.withheld || intervalOf(efficiency)[0] <= IMPOSSIBLE) return result;
  return withNotes({
    ...result,
    efficiency: { ...efficiency, interval: [0, intervalOf(efficiency)[1]] },
    gainDbi: shifted(gainDbi!, [-decibels(efficiency.value), 0]),
  }, {
    efficiency: "No passive antenna has over 100 %, so the calibration is in doubt, and the intervals allow for that.",
  });
}

/** The figures of a plane, which says nothing outside its valid cone. */
export function withinValidCone(result: Analysis): Analysis {
  const { figures, efficiency, valid } = result, cone = `the plane's valid cone of ${valid!.halfAngle.toFixed(0)}°`;
  const outside = (what: string): Figure => withheldFigure(`${what} outside ${cone}. Scan a wider plane, or a sphere.`);
  const crossing = "It counts only the power that crosses the plane";
  return withNotes({
    ...result,
    efficiency: efficiency && reaching(efficiency, Infinity),
    figures: {
      ...figures,
      beamwidthTheta: figures.beamwidthTheta ?? outside("The beam ends"),
      beamwidthPhi: figures.beamwidthPhi ?? outside("The beam ends"),
      sideLobeDb: figures.sideLobeDb ?? outside("Any side lobe lies"),
      frontToBackDb: withheldFigure("A plane does not see behind the antenna. Scan a sphere."),
    },
  }, {
    directivity_dbi:
      `${crossing}, as is the convention, so it is too high for an antenna that radiates much elsewhere.`,
    ...efficiency && { efficiency: `${crossing}.` },
    ...figures.sideLobeDb && { side_lobe_db: `It is the highest lobe within ${cone}.` },
  });
}

/** The figures of one polarisation. The other can only add power, and may add it anywhere. */
export function withOnePolarisation(result: Analysis): Analysis {
  const { figures, gainDbi, efficiency, region, coverage, calibration } = result;
  const withheld = withheldFigure("Only one polarisation was measured. Measure the other too.");
  const level = (figure: Figure): Figure => shifted(figure, calibration ? UPWARDS : SHARED);
  const anyWidth = (width?: Figure): Figure | undefined => width && shifted(width, [-intervalOf(width)[0], Infinity]);
  const note = "The figures are those of the one polarisation that was measured.";
  return withNotes({
    ...result,
    figures: {
      ...figures,
      directivityDbi: shifted(figures.directivityDbi, SHARED),
      beamwidthTheta: anyWidth(figures.beamwidthTheta),
      beamwidthPhi: anyWidth(figures.beamwidthPhi),
      sideLobeDb: figures.sideLobeDb && reaching(shifted(figures.sideLobeDb, [-Infinity, 0]), 0),
      frontToBackDb: figures.frontToBackDb && shifted(figures.frontToBackDb, [-figures.frontToBackDb.value, Infinity]),
      crossPolarDb: withheld,
      axialRatioDb: withheld,
      sense: undefined,
    },
    gainDbi: gainDbi && level(gainDbi),
    efficiency: efficiency && reaching(efficiency, Infinity),
    region: region && {
      ...region,
      powerShareDb: shifted(region.powerShareDb, [SHARED[0], -region.powerShareDb.value]),
      meanDbi: level(region.meanDbi),
      minDbi: level(region.minDbi),
      maxDbi: level(region.maxDbi),
    },
    coverage: coverage?.map(level),
  }, { [gainDbi ? "gain_dbi" : "directivity_dbi"]: note });
}

/**
 * The figures of a pattern that is not resolved, which are none. But where many exact samples of it are known, their
 * means are known to these relative errors, over all directions and over the region, and their greatest is a bound.
 */
export function unresolved(result: Analysis, reason: string, sampled?: { whole: number; region?: number }): Analysis {
  const { figures, gainDbi, efficiency, region, coverage, calibration, frequency } = result;
  const withheld = withheldFigure(reason);
  const within = (...errors: (number | undefined)[]): Interval | undefined => {
    const reach = 2 * Math.hypot(...errors.map((error) => error ?? Infinity));
    return reach <= MOST_SPREAD ? [-decibels(1 + reach), -decibels(1 - reach)] : undefined;
  };
  const spread = (figure: Figure, ...errors: (number | undefined)[]): Figure =>
    within(...errors) ? shifted(figure, within(...errors)) : withheld;
  const ofScale = calibration ? sampled && 0 : sampled?.whole;
  const atLeast = (figure: Figure, error: number | undefined): Figure => reaching(spread(figure, error), Infinity);
  const ofWhole = within(sampled?.whole);
  const note = "The grid is too coarse for the pattern, so the true peak may be higher than its highest point.";
  return withNotes({
    ...result,
    notes: undefined,
    figures: {
      ...figures,
      directivityDbi: atLeast(figures.directivityDbi, sampled?.whole),
      peakTheta: withheld,
      peakPhi: withheld,
      beamwidthTheta: withheld,
      beamwidthPhi: withheld,
      sideLobeDb: withheld,
      crossPolarDb: withheld,
      frontToBackDb: withheld,
      axialRatioDb: withheld,
      sense: undefined,
    },
    gainDbi: gainDbi && atLeast(gainDbi, ofScale),
    efficiency: efficiency && (ofWhole ? scaledBy(efficiency, ofWhole) : withheld),
    region: region && {
      ...region,
      powerShareDb: spread(region.powerShareDb, sampled?.whole, sampled?.region),
      meanDbi: spread(region.meanDbi, ofScale, sampled?.region),
      minDbi: withheld,
      maxDbi: atLeast(region.maxDbi, ofScale),
    },
    coverage: coverage?.map(() => withheld),
    phaseCentre: frequency === undefined ? undefined : withheldCentre(reason),
  }, { ...sampled && gainDbi && { gain_dbi: note }, ...ofWhole && { directivity_dbi: note } });
}

/** A mean of so few samples that it is known no better than this may have missed a beam altogether. */
const MOST_SPREAD = 0.3;

export function withheldCentre(reason: string): PhaseCentre {
  return { position: [NaN, NaN, NaN], variationDeg: withheldFigure(reason) };
}

export function withNotes(result: Analysis, more: Record<string, string>): Analysis {
  const notes = { ...result.notes };
  for (const [key, note] of Object.entries(more)) notes[key] = notes[key] ? `${notes[key]} ${note}` : note;
  return Object.keys(notes).length > 0 ? { ...result, notes } : result;
}
