/** The platform's currents for known feeds, all solved as one block. */
import type { RunOptions } from "../common/run.ts";
import { Stages, watchStep } from "../common/stages.ts";
import type { Antenna } from "../geometry/antenna.ts";
import type { Model } from "../geometry/model.ts";
import { checkPrecision } from "../geometry/resolution.ts";
import { unknownCount } from "../geometry/unknowns.ts";
import type { Family } from "../integrals/family.ts";
import { currentsOf, type Feed } from "../integrals/illumination.ts";
import { openMedium } from "../integrals/medium.ts";
import type { Current } from "../integrals/radiation.ts";
import { Matrix } from "../linalg/matrix.ts";
import { platformFamily } from "../scatter/currents.ts";
import { memoryShortfall, planSolver, type SolverOptions } from "../scatter/options.ts";
import { withScatterer } from "../scatter/scatterer.ts";
import { boxFamilies } from "./columns.ts";

/** What radiates in a solved model: a feed, and the coefficients that each of its columns induces on the platform. */
export interface Solved {
  feed?: Feed;
  induced?: Matrix;
}

/** Each member of a family of dipoles or plane waves in turn. */
export function pointFeed(family: Family): Feed {
  return { families: [family], coefficients: Matrix.identity(family.count) };
}

/** A measured antenna, and then the draws of its error. */
export function antennaFeed(antenna: Antenna): Feed {
  return { families: boxFamilies(antenna).map(({ family }) => family), coefficients: antenna.currents };
}

/** Solves the platform, if there is one, for every column of every feed. The results are views of one matrix. */
export async function induce(model: Model, feeds: Feed[], options: SolverOptions & RunOptions): Promise<Solved[]> {
  checkPrecision(model);
  const count = feeds.reduce((sum, { coefficients }) => sum + coefficients.cols, 0);
  const plan = planSolver(model, { incident: 2 * count, solved: count }, options);
  const shortfall = memoryShortfall(model, plan), stages = new Stages(options), { platform } = model;
  if (shortfall) throw shortfall;
  using medium = await openMedium(model, options);
  if (!platform) return feeds.map((feed) => ({ feed }));

  return await withScatterer(model, medium, plan, stages, async (scatterer) => {
    const all = Matrix.zeros(unknownCount(model), count);
    let first = 0;
    const solved = feeds.map((feed) => {
      const { cols } = feed.coefficients;
      return { feed, induced: all.columnRange((first += cols) - cols, cols) };
    });
    await stages.run("incident", "Incident fields", async (watch) => {
      for (const [i, { feed, induced }] of solved.entries()) {
        const step = watchStep(watch, i, feeds.length), [family] = feed.families;
        await (family.terms[0].surface
          ? scatterer.illuminate(feed, induced, step)
          : scatterer.test(family, induced, step));
      }
    });
    await scatterer.induce(all);
    return solved;
  });
}

/** The currents of one column of each solved feed that has it, with the platform's last. */
export function currentsOfAll(model: Model, solved: Solved[], column = 0): Current[] {
  const present = solved.filter(({ feed, induced }) => column < (feed?.coefficients ?? induced!).cols);
  const currents = present.flatMap(({ feed }) => feed ? currentsOf(feed, column) : []);
  if (!model.platform) return currents;
  const sum = Matrix.zeros(unknownCount(model), 1, "double");
  for (const { induced } of present) sum.add(induced!.columnRange(column, 1));
  return [...currents, { family: platformFamily(model), coefficients: sum.data as Float64Array }];
}
