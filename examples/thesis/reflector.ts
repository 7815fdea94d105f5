import { ETA, wavelength } from "../../lib/common/constants.ts";
import { add, cross, scale, subtract, unit, type Vector } from "../../lib/common/vector.ts";
import type { PointSource, SyntheticCase } from "../../lib/demo/case.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";

const FREQUENCY = 8e9;
const LAMBDA = wavelength(FREQUENCY);

/**
 * An offset paraboloid for 8 GHz, with its centre at the origin and its beam along +z. `diameter` is in metres. The
 * feed is a square of `feedSide` × `feedSide` Huygens sources half a wavelength apart, polarised along y.
 */
export function offsetReflector(diameter: number, feedSide: number): SyntheticCase {
  const focalLength = 0.75 * diameter, offset = 0.65 * diameter;
  const surface = (
    x: number,
    y: number,
  ): Vector => [x, y, ((x + offset) ** 2 + y * y - offset ** 2) / (4 * focalLength)];
  const focus = add(surface(-offset, 0), [0, 0, focalLength]);
  const boresight = unit(subtract(surface(0, 0), focus)), along: Vector = [0, 1, 0], across = cross(boresight, along);
  const places = Array.from({ length: feedSide }, (_, i) => (i - (feedSide - 1) / 2) * LAMBDA / 2);
  const sources = places.flatMap((u) =>
    places.flatMap((v): PointSource[] => {
      const position = add(focus, add(scale(along, u), scale(across, v)));
      return [
        { kind: "electric", position, moment: scale(along, 1e-3) },
        { kind: "magnetic", position, moment: scale(across, 1e-3 * ETA) },
      ];
    })
  );
  const span = (axis: number): number =>
    0.4 * LAMBDA + (feedSide - 1) * LAMBDA / 2 * (Math.abs(along[axis]) + Math.abs(across[axis]));
  return {
    title: `An offset reflector ${diameter} m across`,
    frequency: FREQUENCY,
    mesh: (edge) => dishMesh(diameter / 2, edge, surface),
    edge: LAMBDA / 7,
    box: { center: focus, size: [span(0), span(1), span(2)] },
    sources,
    scanRadius: 2.5,
  };
}

/** A disc of concentric rings, ring i having 6i vertices, lifted onto `surface`. */
function dishMesh(radius: number, edge: number, surface: (x: number, y: number) => Vector): Mesh {
  const rings = Math.ceil(1.15 * radius / edge), vertices = [...surface(0, 0)], triangles: number[] = [];
  const vertex = (ring: number, place: number): number =>
    ring === 0 ? 0 : 1 + 3 * ring * (ring - 1) + place % (6 * ring);
  for (let ring = 1; ring <= rings; ring++) {
    for (let place = 0; place < 6 * ring; place++) {
      const r = radius * ring / rings,
        angle = 2 * Math.PI * place / (6 * ring),
        inner = place - Math.floor(place / ring);
      vertices.push(...surface(r * Math.cos(angle), r * Math.sin(angle)));
      triangles.push(vertex(ring, place), vertex(ring, place + 1), vertex(ring - 1, inner));
      if ((place + 1) % ring === 0) continue;
      triangles.push(vertex(ring - 1, inner), vertex(ring, place + 1), vertex(ring - 1, inner + 1));
    }
  }
  return {
    vertices: Float64Array.from(vertices),
    triangles: Uint32Array.from(triangles),
    parts: new Uint32Array(triangles.length / 3),
    partNames: ["dish"],
  };
}
