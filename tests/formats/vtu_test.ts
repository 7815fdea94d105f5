import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { writeCurrents } from "../../lib/formats/vtu.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { assertNear, inFolder, placed } from "../support/meshes.ts";

Deno.test("a .vtu file holds each surface's triangles and the currents at their centres", () =>
  inFolder(async (folder) => {
    const square = plateMesh(1, 1, 1), path = join(folder, "currents.vtu");
    const boxes = [buildSurface(placed(square, "box", [0, 0, 1]))];
    await writeCurrents(path, { frequency: 1e9, platform: buildSurface(square), boxes, sources: [], scan: {} }, {
      platform: Float64Array.of(3, 0),
      boxes: [{ electric: Float64Array.of(0, 0), magnetic: Float64Array.of(0, 6) }],
    });
    const text = await Deno.readTextFile(path);
    const data = (name: string): ArrayBuffer => {
      const bytes = Buffer.from(new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(text)![1], "base64");
      assert.equal(bytes.readUInt32LE(), bytes.length - 4);
      return new Uint8Array(bytes.subarray(4)).buffer;
    };
    assert.match(text, /NumberOfPoints="8" NumberOfCells="4"/);
    assertNear(new Int32Array(data("connectivity")), [0, 1, 3, 0, 3, 2, 4, 5, 7, 4, 7, 6]);
    assertNear(new Int32Array(data("surface")), [0, 0, 1, 1]);
    // The function across a unit square's diagonal has a magnitude of 2/3 at both centres.
    assertNear(new Float32Array(data("J_magnitude")), [2, 2, 0, 0], 1e-6);
    assertNear(new Float32Array(data("M_im")).subarray(6, 9), [-Math.sqrt(8), Math.sqrt(8), 0], 1e-6);
  }));
