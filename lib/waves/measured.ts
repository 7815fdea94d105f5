/** Which of a scan's readings are measurements. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { inner } from "../common/vector.ts";
import { intensities } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { ANGLE_TOLERANCE, anglesOf } from "../pattern/grid.ts";
import { gather, selectPositions } from "../pattern/select.ts";

/** Refuses a reading or a position that is not a number: every result would depend on it. */
export function checkFinite({ values, positions, file }: Field): void {
  if (Number.isFinite(inner(values, values) + inner(positions, positions))) return;
  const reading = values.findIndex((value) => !Number.isFinite(value * value)) >> 1;
  throw new InputError(`${reading < 0 ? "A position" : `Reading ${reading + 1}`} is not a finite number.`, {
    file,
    remedy: "Remove it, or measure it again.",
  });
}

/** Leaves out what lies beyond `thetaMax`, and the rows of zeros with which a range pads a cone that it cannot reach. */
export function measuredPart(field: Field, { thetaMax = 180, onWarning }: { thetaMax?: number } & RunOptions): Field {
  if (thetaMax >= 180 && (field.zone !== "near" || !field.values.includes(0))) return field;
  const thetas = Array.from({ length: field.positions.length / 3 }, (_, i) => anglesOf(field, i)[0]);
  const lastRead = intensities(field).reduce((last, power, i) => power > 0 ? Math.max(last, thetas[i]) : last, 0);
  const padded = field.zone === "near" && lastRead > 0 &&
    thetas.some((theta) => theta > lastRead + ANGLE_TOLERANCE && theta < Math.min(thetaMax, 180 - ANGLE_TOLERANCE));
  if (padded) {
    onWarning?.(`The readings beyond θ = ${+lastRead.toFixed(3)}° are all zero, and are taken as unmeasured.`);
  }
  const limit = (padded ? lastRead : thetaMax) + ANGLE_TOLERANCE;
  return limit > 180 ? field : selectPositions(field, (i) => thetas[i] <= limit);
}

/**
 * Leaves out a channel of a near-field scan that reads zero throughout. Only a source that is the same all round the
 * z axis has such a field, and then the other channel does not change with φ, even by noise.
 */
export function withoutDeadChannel(field: Field, { onWarning }: RunOptions): Field {
  const { angles, values, boresights, times, ...rest } = field;
  const dead = [0, 1].find((channel) => values.every((value, at) => (at >> 1) % 2 !== channel || value === 0));
  if (!angles || field.zone !== "near" || dead === undefined) return field;

  const live = [...field.positionOf.keys()].filter((reading) => reading % 2 !== dead);
  const levels = intensities(field), rings = Map.groupBy(levels.keys(), (i) => angles[2 * i]);
  const power = levels.reduce((a, b) => a + b);
  let powerOfMeans = 0;
  for (const ring of rings.values()) {
    const [re, im] = [0, 1].map((part) => ring.reduce((sum, i) => sum + values[2 * live[i] + part], 0));
    powerOfMeans += (re * re + im * im) / ring.length;
  }
  if (powerOfMeans >= (1 - 1e-6) * power) return field;

  onWarning?.(`Every reading of ${["Eθ", "Eφ"][dead]} is zero, so that channel counts as not measured.`);
  return {
    ...rest,
    positionOf: Uint32Array.from(live.keys()),
    polarisations: gather(field.polarisations, live, 3),
    values: gather(values, live, 2),
    ...boresights && { boresights: gather(boresights, live, 3) },
    ...times && { times: gather(times, live, 1) },
  };
}
