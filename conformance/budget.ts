/** An uncertainty budget against measurements that draw its terms. */
import { addNoise } from "../lib/pattern/noise.ts";
import { seededRandom } from "../lib/common/random.ts";
import { analyse, analyseBand, budgetOf, calibrationForProbe, sphereGrid, transform } from "../mod.ts";
import { dipole } from "../tests/support/dipoles.ts";
import { FREQUENCY, PROBE_DBI, REALISED_DBI, transmission } from "../tests/support/link.ts";
import { atLeast, atMost, type Check } from "./check.ts";

const MEASUREMENTS = 500;

const drawn: Check = {
  name: "stated terms, against 500 scans that draw them",
  async run(): Promise<string> {
    const { normal, uniform } = seededRandom(1), points = sphereGrid(22.5, 0.4);
    const budget = budgetOf({
      terms: [
        { term: "gain_standard", db: 0.2, k: 2 },
        { term: "normalisation", db: 0.25, distribution: "rectangular" },
        { term: "mismatch", vswr: [1.8, 1.2] },
        { term: "room", strayDb: -40 },
      ],
    });
    const calibration = calibrationForProbe({ frequency: FREQUENCY, probeGainDbi: PROBE_DBI });

    const errors: number[] = [];
    let expanded = 0;
    for (let seed = 1; seed <= MEASUREMENTS; seed++) {
      const [round, echo] = [uniform(), uniform()].map((turns) => 2 * Math.PI * turns);
      const ripple = 20 *
        Math.log10(Math.hypot(1 - Math.cos(round) * 0.8 / 2.8 / 11, Math.sin(round) * 0.8 / 2.8 / 11));
      const lossDb = 0.1 * normal() + 0.25 * (2 * uniform() - 1) + ripple;
      const stray = dipole("electric", [0.03, 0.03, 0], [1, 0, 1], [0.01 * Math.cos(echo), 0.01 * Math.sin(echo)]);
      const scan = addNoise(transmission(points, { lossDb, others: [stray] }), 50, seed);

      const results = await transform(scan, { correct: "none" });
      errors.push(Math.abs((await analyse(results[0], { calibration })).gainDbi!.value - REALISED_DBI));
      if (seed > 1) continue;
      const band = await analyseBand(results, { budget, calibrations: [calibration] });
      expanded = band.results[0].budget!.figures.gain_dbi.expanded;
    }

    const covered = errors.filter((error) => error <= expanded).length / MEASUREMENTS;
    const quantile = errors.sort((a, b) => a - b)[Math.round(0.95 * MEASUREMENTS)];
    return [
      atMost(
        `${expanded.toFixed(3)} dB against their ${quantile.toFixed(3)}, off by`,
        Math.abs(expanded / quantile - 1),
        0.2,
      ),
      atLeast("covered", covered, 0.93),
      atMost("and", covered, 0.98),
    ].join(", ");
  },
};

export const checks: Check[] = [drawn];
