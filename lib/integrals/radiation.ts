/** The field of known currents, with no matrix of receivers × functions. */
import type { Watch } from "../common/stages.ts";
import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { elementCount, type Elements } from "./elements.ts";
import { coupling, type Family, type Term } from "./family.ts";
import { radiateQuickly } from "./far_field.ts";
import { addRemainder } from "./ground/remainder.ts";
import { withImages } from "./images.ts";
import type { PointCurrents } from "./integrator.ts";
import type { Medium } from "./medium.ts";
import { toElements } from "./mixture.ts";
import { closePointCorrections } from "./near/points.ts";
import { trianglesOf } from "./near/triangles.ts";

/** A current: a complex coefficient for each member of a family. */
export interface Current {
  family: Family;
  coefficients: Float64Array;
}

/** Complex numbers times their weights, if there are any. */
export function weighted(values: Float64Array, weights?: Float64Array): Float64Array {
  if (!weights) return values;
  return values.map((x, i) =>
    i % 2 ? x * weights[i - 1] + values[i - 1] * weights[i] : x * weights[i] - values[i + 1] * weights[i + 1]
  );
}

/** A term, and the amplitude of each of its elements. */
interface Source {
  term: Term;
  amplitudes: Float64Array;
}

/** Sources as point currents: their dipoles, and three points on each of their triangles. */
function pointCurrents(sources: Source[]): PointCurrents {
  const positions: number[] = [], moments: number[] = [];
  for (const { term: { elements, surface }, amplitudes } of sources) {
    if (!surface) {
      const { targets, placeOf } = places(elements), sums = new Float64Array(2 * targets.length);
      placeOf.forEach((place, i) => {
        for (let slot = 0; slot < 6; slot++) {
          sums[6 * place + slot] += elements.data[6 * i + 3 + slot % 3] * amplitudes[2 * i + Number(slot > 2)];
        }
      });
      for (const value of targets) positions.push(value);
      for (const value of sums) moments.push(value);
      continue;
    }
    const { corners, centres, normals, areas, firstHalf, owner, corner, amplitude } = trianglesOf(surface);
    for (let point = 0; point < 3 * areas.length; point++) {
      const t = Math.floor(point / 3), position = scale(add(vectorAt(corners, point), vectorAt(centres, t)), 0.5);
      positions.push(...position);
      for (let part = 0; part < 2; part++) {
        let moment: Vector = [0, 0, 0];
        for (let half = firstHalf[t]; half < firstHalf[t + 1]; half++) {
          const arm = subtract(position, vectorAt(corners, 3 * t + corner[half]));
          moment = add(moment, scale(arm, amplitudes[2 * owner[half] + part] * amplitude[half] / 6));
        }
        moments.push(...(elements.kind === "rotated" ? cross(vectorAt(normals, t), moment) : moment));
      }
    }
  }
  return { positions: Float64Array.from(positions), moments: Float64Array.from(moments) };
}

/** The electric and the magnetic part of a sum of currents, each as point currents. */
export function pointCurrentsByKind(
  currents: Current[],
): { kind: Term["kind"]; sources: Source[]; points: PointCurrents }[] {
  const all = currents.flatMap(({ family, coefficients }) =>
    family.terms.map((term): Source => ({
      term,
      amplitudes: weighted(toElements(term.mixture, coefficients, elementCount(term.elements)), term.weights),
    }))
  );
  return [...Map.groupBy(all, ({ term }) => term.kind)]
    .map(([kind, sources]) => ({ kind, sources, points: pointCurrents(sources) }));
}

/** The places of point elements, with neighbours at one place taken together; and each element's place. */
function places({ data }: Elements): { targets: Float64Array; placeOf: Uint32Array } {
  const targets: number[] = [], placeOf = new Uint32Array(data.length / 6);
  for (let i = 0, at = 0; at < data.length; i++, at += 6) {
    const repeated = data[at] === data[at - 6] && data[at + 1] === data[at - 5] && data[at + 2] === data[at - 4];
    if (!repeated) targets.push(data[at], data[at + 1], data[at + 2]);
    placeOf[i] = targets.length / 3 - 1;
  }
  return { targets: Float64Array.from(targets), placeOf };
}

/** The reaction of each receiver, a dipole or a direction, with the sum of the currents. */
export async function receive(
  medium: Medium,
  receivers: Family,
  currents: Current[],
  watch: Watch = {},
): Promise<Float64Array> {
  const { integrator, wavenumber } = medium, tests = withImages(receivers, medium);
  const kinds = pointCurrentsByKind(currents);
  const work = tests.length * kinds.reduce((sum, { points }) => sum + points.positions.length, 0);
  const total = new Float64Array(2 * receivers.count);
  let done = 0;
  for (const test of tests) {
    const { targets, placeOf } = places(test.elements), far = test.elements.kind === "direction";
    for (const { kind, sources, points } of kinds) {
      const { operator, sign } = coupling(test, { kind }), size = points.positions.length;
      const field = await radiateQuickly(integrator, { operator, wavenumber, sources: points, targets, far }, {
        signal: watch.signal,
        onFraction: (fraction) => watch.onFraction?.((done + fraction * size) / work),
      });
      done += size;
      const readings = total.map((_, at) =>
        dot(vectorAt(test.elements.data, at | 1), vectorAt(field, 2 * placeOf[at >> 1] + (at & 1)))
      );
      for (const { term, amplitudes } of sources) {
        if (far || !term.surface) continue;
        const kernel = { operator, wavenumber, tests: test.elements, sources: term.elements };
        closePointCorrections(kernel, term.surface).accumulate(amplitudes, readings);
      }
      weighted(readings, test.weights).forEach((x, at) => total[at] += sign * x);
    }
  }
  await addRemainder(medium, receivers, currents, total, watch);
  return total;
}
