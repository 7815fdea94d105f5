/** What a far field's levels tell of its polarisation, and what they cannot. */
import type { DensePattern } from "../pattern/dense.ts";
import { type Features, findFeatures } from "../pattern/features.ts";
import type { Field } from "../pattern/field.ts";
import { withheldFigure } from "../pattern/figures.ts";
import { ownComponents, sharesPhase } from "../pattern/levels.ts";
import type { PolarisationChoice } from "../pattern/own_polarisation.ts";
import { type CoPolarisation, polarisationName } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import type { Analysis } from "./result.ts";
import { withheldCentre } from "./withhold.ts";

type Kind = NonNullable<Analysis["levelsOf"]>;

/** The polarisations whose levels each kind of reading gives. */
const HELD: Record<Kind, CoPolarisation[]> = {
  total: [],
  unnamed: [],
  "theta-phi": ["theta", "phi"],
  "ludwig-3": [0, 90],
  circular: ["rhcp", "lhcp"],
};

/** With a cross-polar level above this, in dB, neither component is the antenna's own polarisation. */
const MIXED_DB = -10;

/** The readings behind a radiator: a fit's or a transform's samples, or a file's far field. */
export function readingsOf(source: Radiator & { samples?: Field }): Field | undefined {
  return source.samples ?? source.farGrid;
}

/** The components of which only the levels are known, unless the phase between the polarisations is known too. */
export function levelsOf(source: Radiator & Pick<Analysis, "levelsOf">): Analysis["levelsOf"] {
  const readings = readingsOf(source), own = source.levelsOf ?? source.farGrid?.components;
  return own ?? (!source.unseen?.phase || (readings && sharesPhase(readings)) ? undefined : "theta-phi");
}

/** The `wanted` polarisation if it was read, and else the one that is stronger where the pattern is strong. */
export function levelChoice(
  pattern: Pick<DensePattern, "angles" | "values" | "areas" | "powers">,
  kind: Kind,
  wanted: CoPolarisation | undefined,
): PolarisationChoice {
  const { areas, powers } = pattern, parts = ownComponents({ ...pattern, components: componentsOf(kind) });
  const excess = powers.reduce(
    (sum, power, i) => sum + (areas[i] * power * (2 * (parts[4 * i] ** 2 + parts[4 * i + 1] ** 2) - power) || 0),
    0,
  );
  const coPolarisation = HELD[kind].find((own) => own === wanted) ?? HELD[kind][Number(excess < 0)] ?? "theta";
  return { coPolarisation, polarAxis: [0, 0] };
}

/** As `findFeatures`. The cross-polar level is that of the other component that was read. */
export function levelFeatures(pattern: DensePattern, kind: Kind, wanted?: CoPolarisation, within?: Region): Features {
  const components = componentsOf(kind), choice = levelChoice(pattern, kind, wanted);
  const at: DensePattern["at"] = (theta, phi) => {
    const values = pattern.at(theta, phi);
    return values && ownComponents({ angles: [theta, phi], values, components });
  };
  const asRead = { ...pattern, values: ownComponents({ ...pattern, components }), at };
  const features = findFeatures(asRead, choice.coPolarisation === HELD[kind][1] ? "phi" : "theta", within);
  return { ...features, ...choice, fieldAtPeak: Float64Array.from(pattern.at(...features.sites.peak[0])!) };
}

function componentsOf(kind: Kind): Field["components"] {
  return kind === "theta-phi" ? undefined : kind;
}

/** Withholds what needs the phase. The levels of the two hands give the ellipse's shape and its sense. */
export function withoutPhase(result: Analysis, wanted: CoPolarisation | undefined): Analysis {
  const { figures, unseen, levelsOf: kind } = result;
  if (!unseen?.phase) return result;
  const phaseless = { ...result, phaseCentre: withheldCentre(unseen.phase) };
  if (!kind) return phaseless;

  const ellipse = withheldFigure("It needs the phase between the two polarisations, which is not known.");
  const isMixed = wanted === undefined && figures.crossPolarDb.value > MIXED_DB;
  const unknown = lackedPolarisation(result, wanted) ?? (isMixed &&
    "Neither component that was read is the antenna's own polarisation. Name one with the option `coPol`.");
  return {
    ...phaseless,
    figures: {
      ...figures,
      ...unknown && !figures.crossPolarDb.withheld && { crossPolarDb: withheldFigure(unknown) },
      ...kind !== "circular" && !figures.axialRatioDb.withheld && { axialRatioDb: ellipse, sense: undefined },
    },
  };
}

/** Why the levels do not part into the `wanted` polarisation and the other, if so. */
export function lackedPolarisation(
  { levelsOf: kind }: Pick<Analysis, "levelsOf">,
  wanted: CoPolarisation | undefined,
): string | undefined {
  if (kind === "total") return "Only the total level is known. Give that of each polarisation.";
  if (!kind || wanted === undefined || HELD[kind].includes(wanted)) return undefined;
  return `The level of the polarisation ${polarisationName(wanted)} was not read, and needs the phase.`;
}

/** Why a result's phase cannot be set against that of another frequency or port, if so. */
export function incoherence({ phase, unseen }: Analysis): string | undefined {
  const own = "The phase is known only up to one factor for each frequency and port.";
  return unseen?.phase ?? (phase === "retrieved" ? own : undefined);
}
