/** How far each figure moves when its field is changed. The changed field is analysed as the true one was. */
import { type AnalyseOptions, analyseQuietly } from "../analysis/analyse.ts";
import type { ByFigure } from "../analysis/budget.ts";
import { coverageFigures, type FigureEntry, figuresFor, inRegionNamed } from "../analysis/catalogue.ts";
import { rms } from "../analysis/errors.ts";
import type { Analysis } from "../analysis/result.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { wrapDegrees } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { levelError, relativeError } from "./errors.ts";

const COVERAGE = [...coverageFigures(1), ...coverageFigures(1, "dBm")].filter(({ key }) => key.includes("exceeded"));

/** A change that is small enough for a ratio to follow it in a straight line. */
const STEP_DB = 1e-3;

/** The figures that a result has. */
export function entriesOf(result: Analysis): FigureEntry[] {
  const named = Object.keys(result.regions ?? {}).flatMap((name) => COVERAGE.map((each) => inRegionNamed(each, name)));
  return [...figuresFor(result), ...COVERAGE, ...named].filter(({ of }) => Number.isFinite(of(result)?.value));
}

/**
 * For a figure in dB of a level that may be weaker than its error: 1 if it rises with that level, and −1 if it falls.
 * Errors add to such a level in amplitude. Any other figure has 0.
 */
export function weakSense(key: string): number {
  if (/^(front_to_back|axial_ratio)/.test(key)) return -1;
  return Number(/^(side_lobe|cross_polar)|(min|pct)_db.$/.test(key));
}

export class Sensitivity {
  readonly #entries: FigureEntry[];

  private constructor(
    /** The figures with no error at all. Their intervals are those of what was not measured. */
    readonly exact: Analysis,
    private readonly analyse: (error?: Float64Array, calibration?: GainCalibration) => Promise<Analysis>,
  ) {
    this.#entries = entriesOf(exact);
  }

  static async of(result: Analysis, source: Radiator, options: AnalyseOptions): Promise<Sensitivity> {
    const { pattern, calibration: own, sparse = false } = result;
    const certain = own &&
      { ...own, uncertaintyDb: undefined, mismatch: own.mismatch && { lossDb: own.mismatch.lossDb } };

    const analyse = (error?: Float64Array, change?: GainCalibration): Promise<Analysis> => {
      options.signal?.throwIfAborted();
      const values = error ? pattern.values.map((value, at) => value + error[at]) : pattern.values;
      const changed = { ...source, farGrid: { ...pattern, values }, errorsAt: undefined };
      return analyseQuietly(changed, { ...options, reference: undefined, calibration: change ?? certain }, sparse);
    };
    return new Sensitivity(await analyse(), analyse);
  }

  /** The RMS change of each figure over these errors of the far field. */
  async toField(errors: Float64Array[]): Promise<ByFigure> {
    const changes: ByFigure[] = [];
    for (const error of errors) changes.push(this.#changesTo(await this.analyse(error)));

    return Object.fromEntries(
      this.#entries.map(({ key }) => {
        // An error may hide a figure, as it does a shallow side lobe.
        const known = changes.map((change) => change[key]).filter(Number.isFinite), sense = weakSense(key);
        if (known.length === 0) return [key, Infinity];
        return [key, sense ? levelError(rms(known.map((db) => relativeError(sense * db)))) : rms(known)];
      }),
    );
  }

  /** What a dB on every reading does. A platform's efficiency is no reading's. */
  async toLevel(): Promise<ByFigure> {
    const raised = await this.analyse(this.exact.pattern.values.map((value) => value * relativeError(STEP_DB)));
    return { ...this.#perDb(raised), platform_efficiency: 0 };
  }

  /** What a dB of the mismatch does. */
  async toMismatch(): Promise<ByFigure> {
    const { calibration } = this.exact, lossDb = calibration!.mismatch!.lossDb + STEP_DB;
    return this.#perDb(await this.analyse(undefined, { ...calibration!, mismatch: { lossDb } }));
  }

  /** Any figure but a level moves only by its rounding. */
  #perDb(changed: Analysis): ByFigure {
    const levels = Object.entries(this.#changesTo(changed)).filter(([key]) =>
      /(dbi|dbm|efficiency|mismatch_db)$/.test(key)
    );
    return Object.fromEntries(
      levels.map(([key, by]) => [key, Math.abs(by) > 1e-6 * STEP_DB ? Math.abs(by) / STEP_DB : 0]),
    );
  }

  #changesTo(changed: Analysis): ByFigure {
    return Object.fromEntries(
      this.#entries.map(({ key, of }) => {
        const change = (of(changed)?.value ?? NaN) - of(this.exact)!.value;
        return [key, key === "peak_phi_deg" ? wrapDegrees(change + 180) - 180 : change];
      }),
    );
  }
}
