/** Meshes and matrices as the sections of a container. */
import { z } from "zod";
import type { Surface } from "../geometry/surface.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Contents, Section } from "./container.ts";

/** x, y and z in a header. */
export const Vector = z.tuple([z.number(), z.number(), z.number()]);

export function surfaceSections(name: string, { mesh, rwg, closed }: Surface): Record<string, Section> {
  return {
    [`${name}.vertices`]: mesh.vertices,
    [`${name}.triangles`]: mesh.triangles,
    [`${name}.parts`]: mesh.parts,
    [`${name}.closed`]: closed,
    [`${name}.rwgTriangles`]: rwg.triangles,
    [`${name}.rwgCorners`]: rwg.corners,
  };
}

export function readSurface({ section, damaged }: Contents, name: string, partNames: string[]): Surface {
  const vertices = section(`${name}.vertices`, "f64"), parts = section(`${name}.parts`, "u32");
  const triangles = section(`${name}.triangles`, "u32", 3 * parts.length),
    corners = section(`${name}.rwgCorners`, "u8");
  const rwg = { count: corners.length / 2, triangles: section(`${name}.rwgTriangles`, "u32", corners.length), corners };
  const sound = Number.isInteger(rwg.count) && triangles.every((vertex) => 3 * vertex + 2 < vertices.length) &&
    rwg.triangles.every((triangle) => triangle < parts.length) && corners.every((corner) => corner < 3);
  if (!sound) throw damaged(`the mesh "${name}" does not hold together`);
  return {
    mesh: { vertices, triangles, parts, partNames },
    rwg,
    closed: section(`${name}.closed`, "u8", parts.length),
  };
}

/** A matrix in single precision, column after column. */
export function matrixSection(matrix: Matrix): Section {
  const isPacked = matrix.stride === matrix.rows && matrix.precision === "single";
  return (isPacked ? matrix : matrix.copy("single")).data.subarray(0, 2 * matrix.rows * matrix.cols);
}

export function readMatrix({ section }: Contents, name: string, rows: number, cols: number): Matrix {
  return new Matrix(rows, cols, section(name, "f32", 2 * rows * cols));
}
