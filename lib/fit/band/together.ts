/** A few frequencies with all their ports, fitted as one. */
import { isQuiet } from "../../causes/cause.ts";
import { isSource } from "../../learning/term.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { type Solution, solutionOf } from "../solution.ts";
import { shareFaults } from "./faults.ts";
import { smoothOver } from "./smooth.ts";
import { shareSources } from "./sources.ts";

/** @param alone Each frequency's solutions, by rising frequency. They must have one pose. */
export async function solveTogether(alone: Solution[][]): Promise<Solution[][]> {
  // A scan that is too large to learn from whole has little to gain.
  const fits = alone.flat().filter(({ learning: { scene } }) => scene.view === scene.whole);
  if (fits.length < 2) return alone;
  const learnings = fits.map(({ learning }) => learning);
  await shareFaults(fits);

  // What is left of a quiet scan is the mesh's own error, which the other frequencies have too.
  const modelled = learnings[0].scene.correct.includes("model") && !learnings.every(isQuiet);
  // The ports of one frequency have only their strays' places to share.
  const worthwhile = alone.length > 1 || learnings.some((learning) => learning.component("strays"));
  const alike = modelled && worthwhile && await shareSources(learnings);

  const solutions = new Map<Solution, Solution>();
  for (const port of Map.groupBy(fits, ({ samples }) => samples.port).values()) {
    const posteriors = modelled ? await smoothOver(port.map(({ learning }) => learning), alike) : undefined;
    for (const fit of port) {
      const solution = await solutionOf(fit), posterior = posteriors?.get(fit.learning);
      solutions.set(fit, posterior ? await withPosterior(solution, posterior) : solution);
    }
  }
  return alone.map((ports) => ports.map((fit) => solutions.get(fit) ?? fit));
}

async function withPosterior(solution: Solution, posterior: Solution["posterior"]): Promise<Solution> {
  const sources = Matrix.zeros(solution.sources.rows, 1);
  for (const block of posterior.prior.blocks.filter(isSource)) {
    await multiply(block.columns, posterior.mean(block).copy("single"), { into: sources, beta: 1 });
  }
  return { ...solution, posterior, sources: sources.copy("double") };
}
