/** The antenna alone, as columns of the fit. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { scale, type Vector } from "../common/vector.ts";
import { AT_REST } from "../geometry/motion.ts";
import { checkOutside } from "../geometry/clearance.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Field } from "../pattern/field.ts";
import { type Modes, modesField } from "../waves/modes.ts";
import { columnsOf, type Currents, currentsOf, designAt } from "./columns.ts";
import { evenSubset, weighByDensity } from "../measurement/coverage.ts";
import { evenDirections } from "../pattern/directions.ts";
import { fieldInModelFrame } from "../measurement/frame.ts";
import { atRadius, checkFrequency, withoutPadding } from "../measurement/samples.ts";
import { tikhonov } from "./tikhonov.ts";

export interface IsolatedOptions {
  /** A full scan of the antenna alone, or its spherical waves. Its level and phase need not match the samples'. */
  isolated?: Field | Modes;
  /** The shift in metres from where the antenna was when it was scanned alone to where it is mounted. */
  isolatedOffset?: Vector;
}

/** Above this residual, the boxes evidently do not hold the isolated antenna. */
const POOR = 0.15;

/**
 * Fits box currents in free space to the isolated antenna, and gives two columns. The mounted one adds the field that
 * the platform scatters, and is the one that pays. The plain one is the antenna's own field.
 */
export async function isolatedCurrents(
  basis: Basis,
  options: IsolatedOptions & ResponseOptions,
): Promise<Currents | undefined> {
  const { isolated, isolatedOffset } = options;
  if (!isolated) {
    if (!isolatedOffset) return undefined;
    throw new InputError("An offset is given for the isolated antenna, but no scan of it.", {
      remedy: "Add --isolated, or leave out --isolated-offset.",
    });
  }
  checkFrequency(basis, isolated);
  const trials = [];
  for (const scan of interpretations(basis, "values" in isolated ? withoutPadding(isolated, options) : isolated)) {
    const probe = scan.zone === "near" ? options.probe : undefined;
    trials.push({
      zone: scan.zone,
      ...await fitInFreeSpace(basis, evenSubset(scan, Math.max(1000, basis.excitation.cols)), { ...options, probe }),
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
        "help little. Check --isolated-offset, its radius, and that the box holds the whole antenna.",
    );
  }
  const box = best.box.selectColumns([0, 0]);
  return { box, platform: (await multiply(basis.excitation, box)).scaleColumns([1, 0]) };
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
  options: IsolatedOptions & ResponseOptions,
): Promise<{ box: Matrix; residual: number; evidence: number }> {
  const model = { ...basis.model, platform: undefined }, offset = options.isolatedOffset;
  const excitation = Matrix.zeros(0, basis.excitation.cols);
  const columns = columnsOf({ ...basis, model, platformCurrents: Matrix.zeros(0, 0), excitation });
  const samples = fieldInModelFrame(scan, offset && { ...AT_REST, offset: scale(offset, -1) }, model.frequency);
  if (samples.zone === "near") checkOutside(model, samples.positions, scan.file);
  const { weights } = weighByDensity(scan);
  using design = await designAt(columns, samples, options);
  const { unknowns, residuals, evidence } = await tikhonov(design, { samples, weights }, options);
  const residual = residuals.norm() / Matrix.vector(samples.values).copy().scaleRows(weights).norm();
  return { box: (await currentsOf(columns, unknowns)).box, residual, evidence };
}
