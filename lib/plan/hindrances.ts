/**
 * What a lack of phase, and errors of position, leave of the readings. Both depend on the field itself, so they are
 * worked out for one antenna, drawn at random. It has so many fields that another would give much the same.
 */
import { wavelength } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { View } from "../learning/view.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Points } from "../pattern/field.ts";
import { readingsByPosition } from "../pattern/select.ts";
import type { Assumptions } from "./assumptions.ts";
import { type Errors, Forecast, worstOf } from "./forecast.ts";
import type { PlanOptions } from "./options.ts";
import type { Course } from "./planner.ts";

/** Slopes are taken over this many wavelengths. */
const STEP = 0.01;
/** A plan for a target is forecast for this many positions, and then for twice as many until it is met. */
const FIRST_BLOCK = 200;

/**
 * The linear forecast holds near the true field. With few levels a fit may end far from it, at another that fits as well.
 * Fits of random antennas err as forecast up to 0.06, and by 1.5 to 3 times as much from 0.14. So the forecast is doubled
 * where it is `doubledAt`, and is never raised by more than the factor `most`.
 */
const TRAPS = { doubledAt: 0.15, most: 2.5 };
/** With a greater error than this, those fits did not always find the phase. */
export const PHASE_FOUND_BELOW = 0.1;

/** The same assumptions, for readings that are hindered as the options say. The antenna has this many `fields`. */
function hindered(plain: Assumptions, fields: number, options: PlanOptions): Assumptions {
  const { noPhase, positionError = 0 } = options;
  const random = seededRandom(1), antenna = Matrix.zeros(fields, 1);
  for (let i = 0; i < fields; i++) {
    const angle = 2 * Math.PI * random.uniform();
    antenna.set(i, 0, Math.cos(angle), Math.sin(angle));
  }
  const fieldOf = (rows: Matrix): Promise<Matrix> => multiply(rows.columnRange(0, fields), antenna);

  /** The factor on each reading that makes its field real, and its noise with the errors of position a unit. */
  async function factorsAt(view: View, rows: Matrix): Promise<Float64Array> {
    const field = await fieldOf(rows);
    const turns = new Float64Array(2 * field.rows).map((_, at) => {
      const [re, im] = field.get(at >> 1, 0), angle = -Math.atan2(im, re);
      return at % 2 ? Math.sin(angle) : Math.cos(angle);
    });

    const variances = new Float64Array(field.rows).fill(1);
    const step = STEP * wavelength(view.basis.model.frequency);
    for (const axis of positionError > 0 ? [0, 1, 2] : []) {
      const positions = view.points.positions.map((x, at) => at % 3 === axis ? x + step : x);
      using moved = new View(view.basis, { ...view.points, positions }, view.options);
      const slope = (await fieldOf(await plain.expected(moved))).add(field, -1).multiplyRows(turns);
      variances.forEach((_, i) => {
        // A level is spared the change of phase, and has only half of the noise to set the rest against.
        const [re, im] = slope.get(i, 0);
        variances[i] += (positionError / step) ** 2 * (noPhase ? 2 * re ** 2 : re ** 2 + im ** 2);
      });
    }
    return turns.map((turn, at) => turn / Math.sqrt(variances[at >> 1]));
  }

  const factors = new WeakMap<View, Promise<Float64Array>>();
  return {
    ...plain,
    /** A level gives Re(b·δ) = (b·δ + b*·δ*)/2, which is linear in the coefficients and their conjugates together. */
    async asRead(rows: Matrix, view: View): Promise<Matrix> {
      const turned = rows.copy().multiplyRows(await factors.getOrInsertComputed(view, () => factorsAt(view, rows)));
      return noPhase ? Matrix.beside([turned, turned.adjoint().transpose()]).scale(Math.SQRT1_2) : turned;
    },
    /** Levels leave one factor open, so the part of an error along the field itself does not count. */
    async asJudged(far: Matrix): Promise<Matrix> {
      if (!noPhase) return far;
      const field = await fieldOf(far);
      const along = await multiply(field, far, { left: "C" });
      const rest = await multiply(field, along, { into: far.copy(), alpha: -1 / field.norm() ** 2, beta: 1 });
      return Matrix.beside([rest, Matrix.zeros(far.rows, far.cols)]);
    },
    asFound: (error) => noPhase ? Math.min(1, error * Math.min(TRAPS.most, 1 + (error / TRAPS.doubledAt) ** 2)) : error,
  };
}

/**
 * The same choices, with the errors that hindered readings leave. Where complex readings tell most, so do levels, of any
 * antenna; choices made for the one that was drawn would suit it alone.
 */
export async function hinderedCourse(plain: Course, options: PlanOptions, measured?: Points): Promise<Course> {
  const assumptions = plain.band.map(({ forecast }) => hindered(forecast.assumptions, forecast.fields, options));
  const byPosition = readingsByPosition(plain.band[0].view.points), chosen: number[][] = [];

  /** Draws more choices, and opens a forecast of all so far for each frequency. */
  async function extend(count: number): Promise<Course["band"]> {
    for (let held = chosen.flat().length; held < count; held += chosen.at(-1)!.length) {
      const { done, value } = await plain.choices.next();
      if (done) break;
      chosen.push(value.positions);
    }
    const band = [];
    for (const [i, { view, forecast: { directions } }] of plain.band.entries()) {
      const before = measured && new View(view.basis, measured, view.options);
      const own = view.select(chosen.flat(), byPosition);
      band.push({ view, forecast: await Forecast.open(assumptions[i], own, directions, before) });
    }
    return band;
  }

  async function* choices(band: Course["band"]): Course["choices"] {
    for (let given = 0; given < chosen.length; band = await extend(2 * chosen.flat().length)) {
      const ends = chosen.map((group) => group.flatMap((position) => byPosition[position]).length);
      for (let i = 1; i < ends.length; i++) ends[i] += ends[i - 1];

      const errors: Errors[][] = [];
      for (const { forecast } of band) errors.push(await forecast.take([...Array(ends.at(-1)).keys()]));
      for (; given < chosen.length; given++) {
        yield { positions: chosen[given], ...worstOf(errors.map((each) => each[ends[given] - 1])) };
      }
    }
  }

  const band = await extend(options.count ?? FIRST_BLOCK);
  return { band, errors: worstOf(band.map(({ forecast }) => forecast.errors)), choices: choices(band) };
}
