import { max, range } from "d3";
import { count } from "../../lib/common/count.ts";
import { DEGREE } from "../../lib/common/constants.ts";
import { subtract, vectorAt } from "../../lib/common/vector.ts";
import { boundsOf } from "../../lib/geometry/mesh.ts";
import type { Points } from "../../lib/pattern/field.ts";
import { commonRadius } from "../../lib/pattern/grid.ts";
import type { KeyFigure, PlainBlock } from "../content.ts";
import { metres } from "../format.ts";
import type { Axis } from "../plots/axes.tsx";
import type { Scatter } from "../plots/scatter.tsx";

/** Two coordinates in which a scan lies flat. */
export interface ScanCoordinates {
  shape: "sphere" | "plane" | "cylinder";
  x: Axis;
  y: Axis;
  at(position: number): [x: number, y: number];
}

export function positionCount(points: Points): number {
  return points.positions.length / 3;
}

/** How many positions there are, and where. */
export function pointsFigure(name: string, points: Points): KeyFigure {
  const radius = points.zone === "near" ? commonRadius(points, 1e-3) : undefined;
  const zone = points.zone === "unstated" ? "directions" : `${points.zone} field`;
  return { name, value: count(positionCount(points)), detail: radius ? `at a radius of ${metres(radius)}` : zone };
}

/** Those of a plane or a cylinder along the axes, and for anything else the direction from the origin. */
export function scanCoordinates(points: Points): ScanCoordinates {
  const { positions, angles } = points, bounds = boundsOf(positions), extents = subtract(bounds.max, bounds.min);
  const tolerance = 1e-3 * Math.max(...extents), length = (axis: number): Axis => ({ label: "xyz"[axis], unit: "m" });
  const phi: Axis = { label: "φ", unit: "°", domain: [0, 360], ticks: "angle" };
  const phiAt = (i: number): number => {
    const angle = angles?.[2 * i + 1] ?? Math.atan2(positions[3 * i + 1], positions[3 * i]) / DEGREE;
    return (angle % 360 + 360) % 360;
  };
  const fromAxis = (i: number): number => Math.hypot(positions[3 * i], positions[3 * i + 1]);
  if (!angles && points.zone === "near") {
    const normal = extents.findIndex((extent) => extent <= tolerance);
    if (normal >= 0) {
      const [u, v] = [0, 1, 2].filter((axis) => axis !== normal);
      return { shape: "plane", x: length(u), y: length(v), at: (i) => [positions[3 * i + u], positions[3 * i + v]] };
    }
    if (range(positionCount(points)).every((i) => Math.abs(fromAxis(i) - fromAxis(0)) <= tolerance)) {
      return { shape: "cylinder", x: phi, y: length(2), at: (i) => [phiAt(i), positions[3 * i + 2]] };
    }
  }
  return {
    shape: "sphere",
    x: phi,
    y: { label: "θ", unit: "°", domain: [0, 180], ticks: "angle" },
    at: (i) => [phiAt(i), angles?.[2 * i] ?? Math.atan2(fromAxis(i), positions[3 * i + 2]) / DEGREE],
  };
}

/** At most `most` of the indices below `total`, in order. Golden-ratio steps keep them from lining up on a grid. */
export function spreadIndices(total: number, most: number): number[] {
  return range(total).filter((i) => total <= most || (i * 0.6180339887498949) % 1 < most / total);
}

/** Positions for a 3D view; none unless they are in metres. */
export function positionsInSpace(points: Points): Float32Array | undefined {
  if (points.zone !== "near") return undefined;
  return Float32Array.from(spreadIndices(positionCount(points), 4000).flatMap((i) => vectorAt(points.positions, i)));
}

interface Marks extends Pick<Scatter, "joined" | "thetaMax"> {
  /** Indices of positions. */
  bad?: number[];
  /** What lies under a floor is not drawn. */
  floor?: boolean;
}

/** A map of where the points are. */
export function positionsBlock(points: Points, { bad, joined, thetaMax = 180, floor }: Marks = {}): PlainBlock {
  const { shape, x, y, at } = scanCoordinates(points),
    total = positionCount(points),
    shown = spreadIndices(total, 17_000);
  // A near scan reaches past θ = 90° if the origin is above the floor.
  const lowest = floor ? Math.max(90, Math.ceil(max(shown, (i) => at(i)[1])!)) : 180;
  return {
    type: "scatter",
    scatter: {
      title: shown.length < total
        ? `${count(shown.length)} of the ${count(total)} positions`
        : `The ${count(total)} positions`,
      x,
      y: shape === "sphere" ? { ...y, domain: [0, lowest] } : y,
      places: Float32Array.from(shown.flatMap(at)),
      bad: bad && Float32Array.from(bad.flatMap(at)),
      joined,
      thetaMax: shape === "sphere" && thetaMax < lowest ? thetaMax : undefined,
    },
  };
}
