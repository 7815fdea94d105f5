import assert from "node:assert/strict";
import { InputError } from "../../lib/common/errors.ts";
import { seededRandom } from "../../lib/common/random.ts";
import type { Vector } from "../../lib/common/vector.ts";
import { type Mesh, meshOf, triangleAt } from "../../lib/geometry/mesh.ts";
import { AT_REST } from "../../lib/geometry/motion.ts";
import { moveMesh } from "../../lib/geometry/prepare.ts";

export const hasGmsh = await Promise.try(() => new Deno.Command("gmsh", { args: ["-version"] }).output()).then(
  () => true,
  () => false,
);

export function assertNear(
  actual: number | ArrayLike<number>,
  expected: number | ArrayLike<number>,
  tolerance = 1e-12,
): void {
  const [got, wanted] = [actual, expected].map((value) => typeof value === "number" ? [value] : Array.from(value));
  const close = got.length === wanted.length && got.every((value, i) => Math.abs(value - wanted[i]) <= tolerance);
  assert.ok(close, `${got} is not within ${tolerance} of ${wanted}`);
}

/** A check for `assert.throws` and `assert.rejects`: bad input, with this message and line. */
export function badInput(message: RegExp, line?: number): (error: unknown) => true {
  return (error) => {
    if (!(error instanceof InputError)) throw error;
    assert.match(error.message, message);
    if (line !== undefined) assert.equal(error.line, line);
    return true;
  };
}

/** The mesh as one named part, moved. */
export function placed(
  mesh: Mesh,
  name: string,
  offset: Vector = AT_REST.offset,
  rotation: Vector = AT_REST.rotation,
): Mesh {
  return moveMesh({ offset, rotation }, meshOf(mesh.vertices, mesh.triangles, name));
}

/** The mesh as a careless exporter leaves it: scaled, with its own rounded corners and a random winding a triangle. */
export function scrambled(mesh: Mesh, scale: number): Mesh {
  const random = seededRandom(7), vertices: number[] = [];
  for (let t = 0; t < mesh.parts.length; t++) {
    const corners = random.uniform() < 0.5 ? triangleAt(mesh, t) : triangleAt(mesh, t).toReversed();
    vertices.push(...corners.flat().map((value) => scale * value * (1 + 1e-7 * random.normal())));
  }
  return meshOf(vertices, [...mesh.triangles.keys()], "soup");
}

/** Runs `use` with a folder that is removed afterwards. */
export async function inFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "nearfar-test-" });
  try {
    await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
