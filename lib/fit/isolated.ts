/** The antenna alone, as a term of the fit. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { scale, type Vector } from "../common/vector.ts";
import { AT_REST } from "../geometry/motion.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { evenPositions } from "../measurement/coverage.ts";
import { atRadius, checkFrequency, withoutPadding } from "../measurement/samples.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Field } from "../pattern/field.ts";
import { checkPhased } from "../pattern/levels.ts";
import { selectPositions } from "../pattern/select.ts";
import { type Modes, modesField } from "../waves/modes.ts";
import { Learning } from "../learning/learning.ts";
import { openScene } from "../learning/scene.ts";
import { View } from "../learning/view.ts";
import { type SourceTerm, sumOfCurrents } from "../learning/term.ts";

/** What is known of the antenna off its platform. */
export interface IsolatedOptions {
  /** A full scan of the antenna alone, or its spherical waves. Its level and phase need not match the samples'. */
  isolated?: Field | Modes;
  /** The shift in metres from where the antenna was when it was scanned alone to where it is mounted. */
  isolatedOffset?: Vector;
}

/** Above this residual, the boxes evidently do not hold the isolated antenna. */
const POOR = 0.15;
const MOST_POSITIONS = 1200;

/**
 * Fits box currents in free space to the isolated antenna, and gives two columns, each with its own variance. The mounted one adds the field that
 * the platform scatters, and is the one that pays. The plain one is the antenna's own field.
 */
export async function isolatedTerm(
  basis: Basis,
  options: IsolatedOptions & ResponseOptions,
): Promise<SourceTerm | undefined> {
  const { isolated, isolatedOffset } = options;
  if (!isolated) {
    if (!isolatedOffset) return undefined;
    throw new InputError("An offset is given for the isolated antenna, but no scan of it.", {
      remedy: "Add the option `isolated`, or leave out the option `isolatedOffset`.",
    });
  }
  checkFrequency(basis, isolated);
  if ("values" in isolated) checkPhased(isolated, "The scan of the antenna alone");
  const trials = [];
  for (const scan of interpretations(basis, "values" in isolated ? withoutPadding(isolated, options) : isolated)) {
    const probe = scan.zone === "near" ? options.probe : undefined;
    trials.push({
      zone: scan.zone,
      ...await fitInFreeSpace(basis, scan, { ...options, probe }),
    });
  }
  // The scan radius holds unless a far field fits clearly better.
  const best = trials.reduce((a, b) => b.evidence > a.evidence + 0.5 ? b : a);
  const place = isolated.file ? `${isolated.file}: ` : "";
  if (best !== trials[0]) options.onWarning?.(`${place}The isolated scan has no radius, and fits best as a far field.`);
  if (best.residual > POOR) {
    options.onWarning?.(
      `${place}Currents on the box fit the isolated antenna poorly (residual ${
        best.residual.toFixed(2)
      }), so it will ` +
        "help little. Check the option `isolatedOffset`, the scan's radius, and that the box holds the whole antenna.",
    );
  }
  const box = best.box.selectColumns([0, 0]);
  const platform = (await multiply(basis.excitation, box)).scaleColumns([1, 0]);
  return {
    kind: "source",
    name: "isolated",
    sizes: [1, 1],
    dispersion: Infinity,
    columnsAt: (view) => view.readingsOf({ box, platform }),
    currentsOf: async (amounts) => ({ box: await multiply(box, amounts), platform: await multiply(platform, amounts) }),
  };
}

/** The fields that the isolated data may be. */
function interpretations({ model }: Basis, isolated: Field | Modes): Field[] {
  if ("coefficients" in isolated) {
    return [modesField(isolated, evenDirections(Math.max(1000, 2 * (isolated.degree + 5) ** 2)))];
  }
  if (isolated.zone !== "unstated") return [isolated];
  const far: Field = { ...isolated, zone: "far" };
  return model.scan.radius === undefined ? [far] : [atRadius(isolated, model.scan.radius), far];
}

async function fitInFreeSpace(
  basis: Basis,
  scan: Field,
  { isolatedOffset, ...options }: IsolatedOptions & ResponseOptions,
): Promise<{ box: Matrix; residual: number; evidence: number }> {
  const model = { ...basis.model, platform: undefined, ground: undefined };
  const alone = {
    ...basis,
    model,
    platformCurrents: Matrix.zeros(0, 0),
    excitation: Matrix.zeros(0, basis.excitation.cols),
  };
  const motion = isolatedOffset && { ...AT_REST, offset: scale(isolatedOffset, -1) };
  const samples = selectPositions(scan, evenPositions(scan, MOST_POSITIONS));
  const learning = await Learning.start(
    await openScene(View.outside(alone, samples, { ...options, motion }), { correct: [] }),
    samples,
  );
  using posterior = learning.posterior;
  const { readings, prior: { blocks: [antenna] } } = posterior;
  return {
    box: (await sumOfCurrents(alone, [[learning.scene.antenna, posterior.mean(antenna)]])).box,
    residual: (await posterior.fitted()).add(readings, -1).norm() / readings.norm(),
    evidence: posterior.evidence / readings.rows,
  };
}
