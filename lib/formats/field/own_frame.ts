/** From the frame in which a file lists its points to the global one. */
import { wavenumber } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { add, cross, dot, norm, scale, unit, type Vector, vectorAt } from "../../common/vector.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { detectGrid, type Grid, sphereGrid } from "../../pattern/grid.ts";
import { interpolate } from "../../pattern/interpolate.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { scaled } from "./components.ts";
import type { FieldSet, Interpretation } from "./format.ts";

type Axes = [x: Vector, y: Vector, z: Vector];

/** A file's origin in metres and its unit axes, in the global frame. */
export interface OwnFrame {
  origin: Vector;
  axes: Axes;
}

const ROUNDING = 1e-9;

/** In degrees. A finer sphere would take more memory than a file of it may. */
const FINEST_STEP = 0.25;

/** The frame with this x axis, whose y axis lies towards `towardsY`. Nothing if they span no plane. */
export function frameOf(origin: Vector, x: Vector, towardsY: Vector): OwnFrame | undefined {
  const normal = cross(x, towardsY);
  if (!(norm(normal) > 1e-6 * norm(x) * norm(towardsY)) || !Number.isFinite(norm(origin))) return undefined;
  return { origin, axes: [unit(x), unit(cross(normal, x)), unit(normal)] };
}

/** The same set, with its field in the global frame. */
export function inGlobalFrame(set: FieldSet, frame: OwnFrame): FieldSet {
  const isTurned = frame.axes.some((axis, i) => axis.some((part, j) => Math.abs(part - Number(i === j)) > ROUNDING));
  if (!isTurned && norm(frame.origin) < ROUNDING) return set;

  return {
    ...set,
    field(interpretation) {
      const own = set.field(interpretation);
      if (own.zone !== "near") return farInGlobalFrame(own, frame, interpretation);

      const turnedField = turned(own, frame.axes);
      const moved = { ...turnedField, positions: turnedField.positions.map((x, at) => x + frame.origin[at % 3]) };
      return asSpherical(moved) ?? moved;
    },
  };
}

/** A far field's phase refers to the origin, so a source at d has the factor exp(jk·r̂·d). */
function farInGlobalFrame(own: Field, { origin, axes }: OwnFrame, { frequency, file }: Interpretation): Field {
  if (frequency === undefined && norm(origin) >= ROUNDING) {
    throw new InputError("The field has an origin of its own, and moving it needs the frequency.", {
      file,
      remedy: "Give the option `frequency`.",
    });
  }

  const shift = scale(origin, wavenumber(frequency ?? 0)), grid = detectGrid(own);
  const field = grid?.wholeSphere
    ? turnedOnto(sphereGrid(stepFor(grid, norm(shift), file)), own, axes)
    : asSpherical(turned(own, axes))!;

  const values = new Float64Array(field.values.length);
  for (let i = 0; i < values.length / 4; i++) {
    const phase = dot(shift, vectorAt(field.positions, i));
    values.set(scaled(field.values.subarray(4 * i, 4 * i + 4), false, [Math.cos(phase), Math.sin(phase)]), 4 * i);
  }
  return { ...field, values };
}

/** A step that divides a grid's finer one, and holds the degrees that a shift of kd adds to its waves. */
function stepFor({ thetaStep, phiStep }: Grid, kd: number, file: string): number {
  const degree = Math.ceil(180 / Math.min(thetaStep, phiStep) - 1e-6);
  const parts = Math.ceil(1 + (kd + 3 * Math.cbrt(kd)) / degree - 0.01), step = 180 / (degree * parts);
  if (parts === 1 || step >= FINEST_STEP) return step;
  throw new InputError(`About the global origin, the field would need steps under ${FINEST_STEP}°.`, {
    file,
    remedy: "To use it about its own origin, set that to zero in the file.",
  });
}

/** A whole sphere is interpolated, so that it is still a grid once it is turned. */
function turnedOnto(points: Points, own: Field, axes: Axes): Field {
  const row = (i: number): Vector => [axes[0][i], axes[1][i], axes[2][i]];
  const back: Axes = [row(0), row(1), row(2)];
  return { ...points, values: interpolate(own, turned(points, back)).values };
}

function turned<P extends Points>(points: P, [x, y, z]: Axes): P {
  const turn = (vectors: Float64Array): Float64Array => {
    const result = new Float64Array(vectors.length);
    for (let i = 0; i < vectors.length / 3; i++) {
      const [a, b, c] = vectorAt(vectors, i);
      result.set(add(add(scale(x, a), scale(y, b)), scale(z, c)), 3 * i);
    }
    return result;
  };
  return { ...points, angles: undefined, positions: turn(points.positions), polarisations: turn(points.polarisations) };
}
