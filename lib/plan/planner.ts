/** The candidates of a plan, evaluated for each frequency, and the choices among them. */
import type { Basis } from "../basis/basis.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import type { Learnt } from "../fit/learnt.ts";
import { farView } from "../learning/scene.ts";
import { View } from "../learning/view.ts";
import { modelRadius } from "../geometry/clearance.ts";
import type { Dipole } from "../geometry/model.ts";
import { evenPositions } from "../measurement/coverage.ts";
import { atRadius, caseProbe } from "../measurement/samples.ts";
import { stepWithin } from "../pattern/directions.ts";
import type { Points } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { aboveGround } from "../pattern/ground.ts";
import { nyquistStep } from "../pattern/nyquist.ts";
import { asRegion } from "../pattern/region.ts";
import { readingsByPosition, selectPositions, withinCone } from "../pattern/select.ts";
import { assume, type Typical, typicalTerms } from "./assumptions.ts";
import { barePoints, singlePlaces, wholeCuts } from "./candidates.ts";
import { type Errors, Forecast, worstOf } from "./forecast.ts";
import { chooseGroups } from "./greedy.ts";
import { DEFAULT_SNR, MOST_POSITIONS, type PlanOptions, USUAL_MODEL_ERROR } from "./options.ts";

/** One frequency's views: of the candidates, and of the directions in which the error is judged. */
interface Views extends Typical {
  view: View;
  judged: View;
}

/** An antenna whose error a course follows: a typical one, unless a fit has learnt of it. */
export interface Followed {
  basis: Basis;
  learnt?: Learnt;
}

/** The choices from one state of knowledge. */
export interface Course {
  band: { forecast: Forecast; view: View }[];
  /** Before any choice, at the worst frequency. */
  errors: Errors;
  /** Indices into the candidates' positions, and the errors once they are read. */
  choices: AsyncGenerator<Errors & { positions: number[] }>;
}

const SAMPLE_POSITIONS = 500;
/** A wider choice than this many candidates, and this many for each position that is wanted, gains nothing. */
const CHOICE = { least: 3000, each: 4 };

export class Planner {
  /** A live scan follows few of a band's frequencies, so each is evaluated when it is first needed. */
  readonly #views = new Map<Basis, Promise<Views>>();

  private constructor(
    readonly candidates: Points,
    private readonly bases: Basis[],
    private readonly options: PlanOptions,
  ) {}

  static open(band: Basis[], options: PlanOptions): Planner {
    const { scan, ground } = band[0].model;
    const offered = options.candidates ?? { ...candidateGrid(band, options), zone: "unstated" as const };
    const reachable = withinCone(
      atRadius(barePoints(offered), options.radius ?? scan.radius),
      options.thetaMax ?? scan.thetaMax,
    );
    const all = aboveGround(reachable, ground, options.candidates && options);
    checkCount(groupsOf(all, options), all, options.count);
    const wanted = (options.count ?? MOST_POSITIONS / 2) + (options.measured?.positions.length ?? 0) / 3;
    const most = options.cuts ? Infinity : Math.max(CHOICE.least, CHOICE.each * wanted);
    return new Planner(selectPositions(all, evenPositions(all, most)), band, options);
  }

  /** The choices that serve the `followed` antennas, after the `measured` points, among the candidates that are `open`. */
  async course(followed: Followed[], measured?: Points, open = (_: number): boolean => true): Promise<Course> {
    const { options, candidates } = this;
    const groups = groupsOf(candidates, { ...options, measured }, open);
    const band = [];
    for (const [i, { basis, learnt }] of followed.entries()) {
      checkpoint(options, "Evaluating the candidates", i / followed.length);
      const { view, judged, ...typical } = await this.viewsOf(basis);
      const terms = learnt ?? await typicalTerms(typical.sample, options.snr ?? DEFAULT_SNR);
      const wrongAlready = terms.sources.some(({ term }) => term.name === "skin");
      const assumptions = await assume(terms, wrongAlready ? 0 : options.modelError ?? USUAL_MODEL_ERROR, typical);
      const before = measured && View.outside(view.basis, measured, view.options);
      band.push({ view, forecast: await Forecast.open(assumptions, view, judged, before) });
    }
    checkpoint(options, "Evaluating the candidates", 1);

    const forecasts = band.map(({ forecast }) => forecast);
    const byPosition = readingsByPosition(candidates);
    async function* choices(): Course["choices"] {
      const readings = groups.map((group) => group.flatMap((i) => byPosition[i]));
      for await (const { group, ...errors } of chooseGroups(forecasts, readings)) {
        yield { positions: groups[group], ...errors };
      }
    }
    return { band, errors: worstOf(forecasts.map(({ errors }) => errors)), choices: choices() };
  }

  viewsOf(basis: Basis): Promise<Views> {
    return this.#views.getOrInsertComputed(basis, async () => {
      const { options, candidates } = this;
      const region = asRegion(options.region);
      const probe = await probeFor(basis, this.bases.indexOf(basis), options);
      const view = View.outside(basis, candidates, { ...options, probe });
      const far = farView(view);
      return {
        view,
        sample: view.select(evenPositions(candidates, SAMPLE_POSITIONS)),
        far,
        judged: region ? farView(view, region) : far,
      };
    });
  }
}

/** A grid that resolves the model's pattern, and offers a few times the positions that are wanted. */
function candidateGrid(band: Basis[], { count, cuts }: PlanOptions): Points {
  const resolving = Math.min(5, ...band.map(({ model }) => nyquistStep(modelRadius(model), model.frequency)));
  const step = stepWithin(Math.min(Math.max(resolving, 2), 150 / Math.sqrt(count ?? 1)));
  // A given count is shared evenly between the number of cuts and the positions on each.
  return sphereGrid([cuts && count ? stepWithin(Math.max(step, 220 / Math.sqrt(count))) : step, step]);
}

/** The places, or the whole cuts, that are still to be measured. */
function groupsOf(
  candidates: Points,
  { cuts, measured }: PlanOptions,
  open = (_: number): boolean => true,
): number[][] {
  const places = singlePlaces(candidates, measured).filter(([position]) => open(position));
  if (!cuts) return places;
  const unread = new Set(places.flat());
  return wholeCuts(candidates).map((cut) => cut.filter(open)).filter((cut) =>
    cut.some((position) => unread.has(position))
  );
}

/** The probe for a band's basis of this index. */
export async function probeFor(basis: Basis, index: number, options: PlanOptions): Promise<Dipole[] | undefined> {
  const { probe } = options;
  const given = probe?.[0] && "kind" in probe[0] ? probe as Dipole[] : probe?.[index] as Dipole[] | undefined;
  return given ?? await caseProbe(basis, options);
}

function checkCount(groups: number[][], { file }: Points, count: number | undefined): void {
  const available = groups.flat().length;
  const least = Math.min(...groups.slice(0, 1000).map((group) => group.length));
  if (available < (count ?? 1)) {
    throw new InputError(`The candidates offer only ${available} positions within reach.`, {
      file,
      remedy: "Ask for fewer, or give more candidates.",
    });
  }
  if (count !== undefined && count < least) {
    throw new InputError(`A whole cut has ${least} positions, which is more than the count of ${count}.`, {
      file,
      remedy: "The count is of positions, not cuts: raise it.",
    });
  }
}
