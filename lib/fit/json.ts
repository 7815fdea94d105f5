import { correctionsJson } from "../causes/list.ts";
import { anglesOf } from "../pattern/grid.ts";
import type { Reconstruction } from "./result.ts";

/** A fit under the keys of `--json`. */
export function fitJson(fit: Reconstruction): Record<string, unknown> {
  const { samples, estimate, alignment } = fit;
  return {
    frequency_hz: fit.basis.model.frequency,
    samples: samples.positions.length / 3,
    method: fit.method,
    conjugated: fit.conjugated,
    residual: fit.residual,
    estimated_error: estimate.total,
    estimated_level_error: estimate.levels,
    estimated_phase_error_deg: estimate.phaseDeg,
    stray_level_db: estimate.strayLevelDb,
    verdict: estimate.verdict,
    advice: estimate.advice,
    bad_readings: fit.badReadings.map(({ reading, deviation }) => {
      const position = samples.positionOf[reading], [theta, phi] = anglesOf(samples, position);
      return { position, theta_deg: theta, phi_deg: phi, deviation };
    }),
    corrections: correctionsJson(fit.corrections),
    strays: fit.strays.map(({ position, levelDb, evidence }) => ({
      position_m: position,
      level_db: levelDb,
      evidence,
    })),
    spread_db: fit.spreadDb,
    left_out: fit.leftOut,
    discrepancy: fit.discrepancy,
    theta_max_deg: fit.thetaMax,
    pole_spread: fit.poleSpread,
    alignment: alignment &&
      { offset_m: alignment.offset, rotation_deg: alignment.rotation, radius_m: alignment.radius },
  };
}
