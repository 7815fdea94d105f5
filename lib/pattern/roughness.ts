import { powerOf, type Sheet } from "./lattice.ts";
import { type Cone, inCone } from "./region.ts";

/**
 * The largest and the RMS difference of one order along θ (axis 0) or φ, relative to those of the field. A term that
 * turns by ω radians from cell to cell is multiplied by (2·sin ω/2)ⁿ, so a high order sees only the fastest.
 */
export function differences(sheet: Sheet, axis: number, order: number, valid?: Cone): { most: number; rms: number } {
  const { theta, phi, values } = sheet, stride = 4 * (axis ? 1 : phi.count);
  const rows = theta.count - (axis ? 0 : order), columns = phi.count - (axis ? order : 0);
  const binomials = new Float64Array(order + 1).fill(1), difference = new Float64Array(4);
  for (let i = 1; i <= order; i++) binomials[i] = binomials[i - 1] * (i - 1 - order) / i;

  let most = 0, sum = 0, peak = 0, power = 0;
  for (let at = 0; at < values.length; at += 4) {
    peak = Math.max(peak, powerOf(values, at));
    power += powerOf(values, at);
  }
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (valid && !inCone(valid, theta.first + row * theta.step, phi.first + column * phi.step)) continue;
      for (let part = 0; part < 4; part++) {
        let total = 0;
        for (let i = 0, at = 4 * (row * phi.count + column) + part; i <= order; i++, at += stride) {
          total += binomials[i] * values[at];
        }
        difference[part] = total;
      }
      most = Math.max(most, powerOf(difference));
      sum += powerOf(difference);
    }
  }
  return { most: Math.sqrt(most / peak) || 0, rms: Math.sqrt(sum / power) || 0 };
}
