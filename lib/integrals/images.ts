/**
 * A floor, by images. With R the reflection in a metal floor, the image of J is −R·J and that of M is R·M. A test's
 * reaction with a source's image equals the reaction of the test's image with the source, so only tests are mirrored.
 *
 * Over real ground the images of a far field have Fresnel's coefficients, which is exact. Those of a near field have
 * their static strength, and ground/remainder.ts adds the rest.
 */
import { exponential, magnitude, scaled } from "../common/complex.ts";
import { type Complex, dot, scale, subtract, times, type Vector, vectorAt } from "../common/vector.ts";
import type { Substance } from "../geometry/medium.ts";
import type { Surface } from "../geometry/surface.ts";
import { elementCount, type Elements } from "./elements.ts";
import type { Family, Term } from "./family.ts";
import { reflectionAt, soilOf, staticImage } from "./ground/fresnel.ts";
import { weightOf } from "./integrator.ts";
import type { Space } from "./medium.ts";

/** The terms of a family of tests, and after them their images if the space has a floor. */
export function withImages({ terms }: Family, space: Space): Term[] {
  if (!space.ground) return terms;
  const soil = soilOf(space);
  if (!soil) return [...terms, ...terms.map((term) => metalImage(term, space))];

  const own = terms.map((term) => term.elements.kind === "direction" ? upwards(term, space) : term);
  const images = own.flatMap((term) => {
    if (term.elements.kind === "direction") return fresnelImages(term, space, soil);
    const strength = staticImage(soil, term.kind);
    return magnitude(strength) > 0 ? [imageOf(term, space, () => scaled(strength, -1))] : [];
  });
  return [...own, ...images];
}

function metalImage(term: Term, space: Space): Term {
  return imageOf(term, space, () => [term.kind === "electric" ? -1 : 1, 0]);
}

/** R·f for each element f, times its factor. */
function imageOf(term: Term, { wavenumber, ground }: Space, factorOf: (element: number) => Complex): Term {
  const { elements, weights, surface } = term, { z } = ground!;
  const signed = new Float64Array(2 * elementCount(elements));
  for (let i = 0; i < signed.length / 2; i++) {
    // A direction u has its phase at the origin, whose image lies 2·z·u_z further along it.
    const phase = elements.kind === "direction" ? 2 * wavenumber * z * elements.data[6 * i + 2] : 0;
    signed.set(times(times(weightOf(weights, i), factorOf(i)), exponential([0, phase])), 2 * i);
  }
  return {
    ...term,
    elements: mirrorElements(elements, z),
    weights: signed,
    surface: surface && mirrorSurface(surface, z),
  };
}

/** Under any floor, a far field is the mirror image of that above. So a direction under it gives way to its image. */
function upwards(term: Term, space: Space): Term {
  const image = metalImage(term, space), { kind, data } = term.elements;
  const isUnder = (i: number): boolean => data[6 * i + 2] < 0;
  return {
    ...term,
    elements: { kind, data: data.map((own, at) => isUnder(Math.floor(at / 6)) ? image.elements.data[at] : own) },
    weights: image.weights!.map((mirrored, at) =>
      isUnder(at >> 1) ? mirrored : weightOf(term.weights, at >> 1)[at & 1]
    ),
  };
}

/** One image for the part of each polarisation that lies across the plane of incidence, and one for the rest. */
function fresnelImages(term: Term, space: Space, soil: Substance): Term[] {
  const { kind, data } = term.elements, parts = [data.slice(), data.slice()];
  const reflections = Array.from({ length: data.length / 6 }, (_, i) => {
    const [x, y, z] = vectorAt(data, 2 * i), polarisation = vectorAt(data, 2 * i + 1), sin = Math.hypot(x, y);
    const level: Vector = sin > 0 ? [-y / sin, x / sin, 0] : [0, 1, 0], across = scale(level, dot(level, polarisation));
    parts[0].set(across, 6 * i + 3);
    parts[1].set(subtract(polarisation, across), 6 * i + 3);
    return reflectionAt(soil, term.kind, [z, 0]);
  });
  return parts.map((own, part) =>
    imageOf({ ...term, elements: { kind, data: own } }, space, (i) => scaled(reflections[i][part], part ? -1 : 1))
  );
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
