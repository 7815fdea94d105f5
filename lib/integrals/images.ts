/**
 * A conducting floor, by images. With R the reflection in the floor, the image of J is −R·J and that of M is R·M.
 * A test's reaction with a source's image equals the reaction of the test's image with the source, so only tests are
 * mirrored.
 */
import { times } from "../common/vector.ts";
import type { Surface } from "../geometry/surface.ts";
import { elementCount, type Elements } from "./elements.ts";
import type { Family, Term } from "./family.ts";
import { weightOf } from "./integrator.ts";
import type { Space } from "./medium.ts";

/** The terms of a family of tests, and after them their images if the space has a floor. */
export function withImages({ terms }: Family, { wavenumber, ground }: Space): Term[] {
  if (!ground) return terms;
  const images = terms.map((term): Term => {
    const { kind, elements, weights, surface } = term, count = elementCount(elements);
    const sign = kind === "electric" ? -1 : 1;
    const signed = new Float64Array(2 * count);
    for (let i = 0; i < count; i++) {
      // A direction u has its phase at the origin, whose image lies 2·z·u_z further along it.
      const phase = elements.kind === "direction" ? 2 * wavenumber * ground.z * elements.data[6 * i + 2] : 0;
      signed.set(times(weightOf(weights, i), [sign * Math.cos(phase), sign * Math.sin(phase)]), 2 * i);
    }
    return {
      ...term,
      elements: mirrorElements(elements, ground.z),
      weights: signed,
      surface: surface && mirrorSurface(surface, ground.z),
    };
  });
  return [...terms, ...images];
}

/** The elements R·f. Triangles keep the order of their corners, so their normal is −R·n, and n × f becomes R·(n × f). */
function mirrorElements({ kind, data }: Elements, z: number): Elements {
  const mirrored = data.slice();
  for (let at = 2; at < data.length; at += 3) {
    const isVector = kind === "direction" || (kind === "dipole" && at % 6 === 5);
    mirrored[at] = isVector ? -data[at] : 2 * z - data[at];
  }
  return { kind, data: mirrored };
}

const mirrors = new WeakMap<Surface, { z: number; image: Surface }>();

/** A surface's reflection, made once so that the singular pass keeps its tables. */
function mirrorSurface(surface: Surface, z: number): Surface {
  if (mirrors.get(surface)?.z !== z) {
    const vertices = surface.mesh.vertices.map((value, at) => at % 3 === 2 ? 2 * z - value : value);
    mirrors.set(surface, { z, image: { ...surface, mesh: { ...surface.mesh, vertices } } });
  }
  return mirrors.get(surface)!.image;
}
