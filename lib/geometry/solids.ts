/** What a solid needs of its mesh. */
import { magnitude } from "../common/complex.ts";
import { SPEED_OF_LIGHT } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { norm, vectorAt } from "../common/vector.ts";
import { pointText } from "../common/wording.ts";
import { triangleOf } from "./edges.ts";
import { wallVolumes } from "./enclosure.ts";
import { gradedSizes } from "./grading.ts";
import { type Material, materialAt } from "./material.ts";
import { indexOf, mediumAt, type MediumSpec } from "./medium.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { limitEdges } from "./prepare.ts";
import { triangleCrossings } from "./proximity.ts";
import { AIR, findRegions, NOWHERE, regionsOfParts } from "./regions.ts";
import { LONGEST } from "./remesh/remesh.ts";
import type { ModelContext, PlatformSpec, Sizing } from "./spec.ts";
import { partsOf, type Stated } from "./stated_materials.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** The longest edge, in wavelengths of the solid: where its waves run on, and where they die within a wavelength. */
const LONGEST_EDGE = { clear: 0.2, lossy: 0.4 };

/** A solid is all skin if its index is over this, and its volume over its area is this many skin depths. */
const SKIN = { index: 10, depths: 3 };

/**
 * In wavelengths: the sag and the least edge of a CAD solid's mesh. Flat facets cut volume off a curved solid, which
 * matters more than on metal, and splitting them later does not put it back.
 */
const CAD = { sag: 0.001, finest: 0.04 };

/** What to do about a source or a box in a solid. */
export const CAVITY = "Move it outside. For an antenna within a solid, mesh a cavity round it in the solid's own part.";

/** Where a source or a box is, if `insidePlatform` holds it. */
export function buriedText({ regions }: Platform): string {
  return regions ? "inside a solid, or inside closed metal" : "inside the closed platform, from where nothing radiates";
}

/** Of a face that is written twice, the repair keeps the first. This makes that the metal, and not the solid on it. */
export function withSolidsLast(spec: PlatformSpec, { file }: ModelContext): PlatformSpec {
  const solids = spec.materials?.filter(({ solid, parts }) => solid && parts) ?? [], { mesh: given } = spec;
  if (solids.length === 0) return spec;

  const sorted = (mesh: Mesh): Mesh => {
    const last = new Set(solids.flatMap((table) => [...partsOf(table, mesh, file)]));
    const order = [...mesh.parts.keys()].sort((a, b) =>
      Number(last.has(mesh.parts[a])) - Number(last.has(mesh.parts[b]))
    );
    const triangles = Uint32Array.from(order.flatMap((t) => vectorAt(mesh.triangles, t)));
    return { ...mesh, triangles, parts: Uint32Array.from(order, (t) => mesh.parts[t]) };
  };
  return {
    ...spec,
    mesh: typeof given === "function" ? async (...asked) => sorted(await given(...asked)) : sorted(given),
  };
}

/** Checks that the solids are closed, and makes a coating of each that conducts so well that only its skin counts. */
export function settleSolids(mesh: Mesh, stated: Stated[], context: ModelContext): Stated[] {
  const { ground, wavelength } = context, materials = stated.map(({ material }) => material);
  const regions = findRegions(mesh, materials, ground), fills = regionsOfParts(materials);
  if (!regions) return stated;
  checkClosed(mesh, regions, stated, context);

  const volumes = wallVolumes(mesh, regions.map((region) => Math.max(region, AIR)), ground),
    areas = new Map<number, number>();
  regions.forEach((region, face) => {
    areas.set(region, (areas.get(region) ?? 0) + norm(areaVector(triangleAt(mesh, face >> 1))) / 2);
  });

  return stated.map((own, part) => {
    const { kind, medium } = own.material, region = fills[part];
    if (kind !== "solid") return own;
    const index = indexOf(mediumAt(medium!, SPEED_OF_LIGHT / wavelength));
    const depths = volumes[region] / 6 / areas.get(region)! * 2 * Math.PI * -index[1] / wavelength;
    return magnitude(index) > SKIN.index && depths > SKIN.depths
      ? { ...own, material: { kind: "coating", medium } }
      : own;
  });
}

function checkClosed(mesh: Mesh, regions: Int32Array, stated: Stated[], { file }: ModelContext): void {
  const fills = regionsOfParts(stated.map(({ material }) => material));
  const part = mesh.parts.find((own, t) => {
    const [front, back] = regions.subarray(2 * t, 2 * t + 2);
    return fills[own] !== AIR && front !== NOWHERE && front !== fills[own] && back !== fills[own];
  });
  if (part === undefined) return;
  throw new InputError(`The part "${mesh.partNames[part]}" encloses no space of its own, so it cannot be a solid.`, {
    file,
    line: stated[part].line,
    remedy: "Close its surface, by itself or against metal, the floor or another solid whose mesh edges it shares. " +
      "`inspect` on the mesh counts its open edges. For a thin wall meshed as one surface, give `layers`.",
  });
}

function longestEdge(medium: MediumSpec, wavelength: number): number {
  const index = indexOf(mediumAt(medium, SPEED_OF_LIGHT / wavelength));
  const fading = 1 - Math.exp(2 * Math.PI * index[1] / index[0]), { clear, lossy } = LONGEST_EDGE;
  return (clear + (lossy - clear) * fading) * wavelength / magnitude(index);
}

/** The sizes of a CAD model's mesh, made finer on the faces of its solids. */
export function withFinerSolids(sizing: Sizing, spec: PlatformSpec, { file, wavelength }: ModelContext): Sizing {
  const solids = spec.materials?.filter(({ solid }) => solid) ?? [], curved = CAD.finest * wavelength;
  if (solids.length === 0) return sizing;

  const sizesAt = (mesh: Mesh): Float64Array => {
    const sizes = sizing.finer?.sizesAt(mesh) ?? new Float64Array(mesh.vertices.length / 3).fill(sizing.size);
    for (const table of solids) {
      const size = Math.max(curved, longestEdge(table.solid!, wavelength) / LONGEST),
        parts = partsOf(table, mesh, file);
      const own = gradedSizes(mesh, {
        near: size,
        far: size,
        within: 0,
        antennas: [],
        sag: CAD.sag * wavelength,
        curved,
      });
      mesh.triangles.forEach((v, corner) => {
        if (parts.has(mesh.parts[triangleOf(corner)])) sizes[v] = Math.min(sizes[v], own[v]);
      });
    }
    return sizes;
  };
  return { ...sizing, finer: { finest: Math.min(curved, sizing.finer?.finest ?? sizing.size), sizesAt } };
}

/** Splits the edges round each solid that are too long for the waves in it. */
export function refineSolids(mesh: Mesh, materials: Material[], spec: PlatformSpec, context: ModelContext): Mesh {
  const { ground, wavelength } = context;
  if (!mesh.parts.some((part) => materials[part].kind === "solid")) return mesh;

  const longest = materials.map(({ kind, medium }) => kind === "solid" ? longestEdge(medium!, wavelength) : Infinity);

  const sizesAt = (current: Mesh): Float64Array => {
    const sizes = new Float64Array(current.vertices.length / 3).fill(Infinity);
    findRegions(current, materials, ground)!.forEach((region, face) => {
      if (region <= AIR) return;
      for (const v of vectorAt(current.triangles, face >> 1)) sizes[v] = Math.min(sizes[v], longest[region - 1]);
    });
    return sizes;
  };
  const finest = Math.min(...longest);
  return limitEdges(mesh, { size: Infinity, finer: { finest, sizesAt } }, spec, "The platform's solids", context);
}

/** Refuses a solid that holds or touches anything but bare metal and solids, or that meets a surface without joining it. */
export function checkSolidsClear(platform: Platform, tree: TriangleTree, { file, ground }: ModelContext): void {
  const { mesh, regions } = platform, nameOf = (t: number): string => `"${mesh.partNames[mesh.parts[t]]}"`;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file, remedy });
  };

  for (let t = 0; regions && t < mesh.parts.length; t++) {
    if (regions[2 * t] <= AIR && regions[2 * t + 1] <= AIR) continue;
    if (!["metal", "solid"].includes(materialAt(platform, t).kind)) {
      refuse(
        `The part ${nameOf(t)} lies in a solid or against one, where only bare metal and other solids may.`,
        "Put the faces that the solid covers in a part of their own, and leave that metal.",
      );
    }

    const own = triangleAt(mesh, t), vertices = vectorAt(mesh.triangles, t);
    if (ground?.medium && own.some(([, , z]) => z === ground.z)) {
      refuse(
        `The solid at ${nameOf(t)} stands on a ground that is not metal.`,
        "Close it, and raise it off the ground.",
      );
    }
    for (const other of tree.near(own, 1e-5 * Math.sqrt(norm(areaVector(own))))) {
      if (vectorAt(mesh.triangles, other).some((vertex) => vertices.includes(vertex))) continue;
      const [point] = triangleCrossings(own, triangleAt(mesh, other));
      if (!point) continue;
      refuse(
        `The solid at ${nameOf(t)} meets ${nameOf(other)} near ${
          pointText(point)
        } m, but shares no mesh edges with it.`,
        "Mesh the two together, so that the face between them is written once (in gmsh, with BooleanFragments); " +
          "or leave a gap between them.",
      );
    }
  }
}
