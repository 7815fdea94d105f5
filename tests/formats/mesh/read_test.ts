import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import fc from "fast-check";
import { InputError } from "../../../lib/common/errors.ts";
import { formatGmsh } from "../../../lib/formats/mesh/gmsh.ts";
import { formatObj } from "../../../lib/formats/mesh/obj.ts";
import { isMesh, parseMesh, readMesh } from "../../../lib/formats/mesh/read.ts";
import { formatStl } from "../../../lib/formats/mesh/stl.ts";
import { writeMesh } from "../../../lib/formats/mesh/write.ts";
import { type Mesh, meshArea, triangleAt } from "../../../lib/geometry/mesh.ts";
import { partsNamed } from "../../../lib/geometry/parts.ts";
import { boxMesh, plateMesh } from "../../../lib/geometry/shapes.ts";
import { summariseMesh } from "../../../lib/geometry/summary.ts";
import { assertNear, badInput, inFolder } from "../../support/meshes.ts";
import { SAMPLES } from "./samples.ts";

const parse = (text: string, name = "mesh"): Mesh => parseMesh(Buffer.from(text), name);
const textOf = (format: string): string => Buffer.from(SAMPLES[format]).toString();
const corners = (mesh: Mesh): number[] => [...mesh.parts.keys()].flatMap((t) => triangleAt(mesh, t).flat());
const PLATE_LINES = [...formatObj(plateMesh(8, 8, 1))].filter((line) => !line.startsWith("#"));
const SHAPE = [0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 0, 0, 2, 1, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3];

/** The same triangles, whichever corner each starts from. */
function assertShape(mesh: Mesh): void {
  const sorted = (values: number[]): string[] =>
    [0, 1, 2].map((t) =>
      [0, 3, 6].map((c) => values.slice(9 * t + c, 9 * t + c + 3).map((x) => Math.round(1e9 * x) + 0).join()).sort()
        .join()
    );
  assert.equal(mesh.parts.length, 3);
  assert.deepEqual(sorted(corners(mesh)), sorted(SHAPE));
}

/** The mesh, or nothing if it is refused as bad input. Any other error fails the test. */
function attempt(bytes: Uint8Array, name: string): Mesh | undefined {
  try {
    return parseMesh(bytes, name);
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== name) throw error;
  }
}

for (const [format, bytes] of Object.entries(SAMPLES)) {
  Deno.test(`${format} is known by its content, and gives its shape and parts`, () => {
    const mesh = parseMesh(bytes, "unnamed");
    assertShape(mesh);
    assert.equal(summariseMesh(mesh).unknowns, 2);
    if (!/^(STL binary|Austin|PLY|Medit|Gmsh 1)/.test(format)) {
      assert.deepEqual([...mesh.parts], ["skin", "skin", "tail fin"].flatMap((name) => partsNamed(mesh, name, {})));
    }
    if (format.endsWith("binary")) return;
    assertShape(parseMesh(Buffer.from(`\ufeff${textOf(format).replaceAll("\n", "\r\n")}`, "utf16le"), "unnamed"));
    assertShape(parse(textOf(format).trimEnd()));
  });

  Deno.test(`${format}, cut off anywhere, is refused or whole`, () => {
    for (let length = 0; length < bytes.length; length++) {
      const cut = bytes.subarray(0, length), mesh = attempt(cut, "cut");
      // What comes before a second solid is a complete STL file.
      if (!mesh || /endsolid\s*$/.test(Buffer.from(cut).toString())) continue;
      assertShape(mesh);
    }
  });

  Deno.test(`${format}, mutated, is refused or gives a valid mesh`, () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("0123456789-.e \n$*,")));
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(bytes.length - 1), byte), { minLength: 1, maxLength: 3 }), (changes) => {
        const mutated = Uint8Array.from(bytes);
        for (const [at, value] of changes) mutated[at] = value;
        const mesh = attempt(mutated, "mutated");
        if (mesh) assert.ok(corners(mesh).every(Number.isFinite) && summariseMesh(mesh).unknowns >= 0);
      }),
      { seed: 1, numRuns: 600 },
    );
  });
}

Deno.test("each writer's mesh reads back exactly", () => {
  const coordinate = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((value) => value + 0);
  const meshes = fc.record({
    vertices: fc.array(coordinate, { minLength: 18, maxLength: 18 }),
    faces: fc.array(fc.tuple(fc.nat(5), fc.nat(5), fc.nat(5), fc.nat(1)), { minLength: 1 }),
  }).map(({ vertices, faces }): Mesh => ({
    vertices: Float64Array.from(vertices),
    triangles: Uint32Array.from(faces.flatMap((face) => face.slice(0, 3))),
    parts: Uint32Array.from(faces, (face) => face[3]),
    partNames: ["left wing", "Rümpf / 2"],
  }));
  const names = (mesh: Mesh): string[] => Array.from(mesh.parts, (part) => mesh.partNames[part]);
  fc.assert(
    fc.property(meshes, fc.constantFrom(formatGmsh, formatObj, formatStl), (mesh, format) => {
      const read = parse([...format(mesh), ""].join("\n"));
      assertNear(corners(read), corners(mesh), 1e-150);
      assert.deepEqual(names(read), names(mesh));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a concave polygon is split within its outline, from whichever corner it starts", () => {
  const outline = [[0, 0], [1, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]],
    dart = [[0, 0], [2, 1], [4, 0], [2, 3]];
  for (const [points, area] of [[outline, 7], [dart, 4]] as const) {
    for (let first = 0; first < points.length; first++) {
      const face = points.map((_, i) => (first + i) % points.length + 1).join(" ");
      const mesh = parse(`${points.map(([x, z]) => `v ${x} 5 ${z}\n`).join("")}f ${face}\n`);
      assert.deepEqual([meshArea(mesh), mesh.parts.length, summariseMesh(mesh).repairs], [area, points.length - 2, []]);
    }
  }
});

Deno.test("damage is named with its line, and a huge count is refused before any reading", () => {
  const damage: [format: string, from: string, to: string, message: RegExp, line: number][] = [
    ["Gmsh 2.2", "20 2 0 0", "20 nan 0 0", /"nan" is not a finite number/, 16],
    ["Gmsh 2.2", "20 30 40", "20 30 41", /node 41, which is not defined/, 24],
    ["Gmsh 2.2", "$Nodes\n5", "$Nodes\n99999999999", /15,000,000 nodes, which is the limit/, 14],
    ["Gmsh 2.2", "$Nodes\n5", "$Nodes\n6", /less than its header says/, 20],
    ["Austin", "5 3", "5 6000000", /5,000,000 triangles, which is the limit/, 1],
    ["OBJ", "-1//1", "0", /node 0/, 15],
    ["Nastran", "GRID\t4\t8", "GRID\t4\t6", /system 6 is not defined/, 12],
    ["Nastran", "CORD2C,8,,", "CORD2C,8,9,", /in terms of itself/, 15],
  ];
  for (const [format, from, to, message, line] of damage) {
    assert.throws(() => parse(textOf(format).replace(from, to)), badInput(message, line), to);
  }
  assert.throws(() => parse("*Heading\n*Node\n", "part.inp"), badInput(/Abaqus/));
  assert.throws(() => parse(textOf("Gmsh 4.1").replace("4.1", "3")), badInput(/2.2 or 4.1/));
  assert.equal(isMesh(Buffer.from("theta_deg,phi_deg\n0,0\n"), "scan.csv"), false);
});

Deno.test("an OBJ file that lost its last digit is refused", () => {
  const text = PLATE_LINES.join("\n");
  assert.equal(parse(text).parts.length, 128);
  assert.throws(() => parse(text.slice(0, -1)), badInput(/cut off/));
});

Deno.test("an OBJ face of two corners is skipped with a warning, unless the file is cut off there", () => {
  const text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1// 2//\n", warnings: string[] = [];
  assert.equal(parseMesh(Buffer.from(text), "a", { onWarning: (message) => warnings.push(message) }).parts.length, 1);
  assert.deepEqual(warnings, ["a: skipped 1 face of only two corners."]);
  assert.throws(() => parse(text.trimEnd()), badInput(/only 2 corners/, 5));
});

/** The mesh's summary, and the warnings of reading it. */
function readWarned(bytes: Uint8Array | string) {
  const warnings: string[] = [];
  const mesh = parseMesh(Buffer.from(bytes), "a", { onWarning: (message) => warnings.push(message) });
  return { ...summariseMesh(mesh), mesh, warned: warnings.join("\n") };
}

Deno.test("a binary STL file whose count was left at zero is read only if it is closed", () => {
  const cube = boxMesh([0, 0, 0], [1, 1, 1], 0.5), bytes = Buffer.alloc(84 + 50 * cube.parts.length);
  corners(cube).forEach((value, i) => bytes.writeFloatLE(value, 96 + 50 * Math.floor(i / 9) + 4 * (i % 9)));
  const { area, warned } = readWarned(bytes);
  assertNear(area, 6);
  assert.match(warned, /promises 0 triangles, but the file holds 48/);
  assert.throws(() => readWarned(bytes.subarray(0, -50)), badInput(/not closed, so it may be cut off/));
});

Deno.test("an OBJ file cut off between two lines is refused, and one with a stray vertex is not", () => {
  const lines = PLATE_LINES, text = (...all: string[]) => `${all.join("\n")}\n`;
  for (const lost of [2, 20, 100]) {
    assert.throws(() => parse(text(...lines.slice(0, -lost))), badInput(/cut off/, lines.length - lost));
  }
  assert.throws(() => parse(text(...lines, "o fin", "v 50 0 0", "v 51 0 0", "v 50 1 0")), badInput(/cut off/));
  assert.throws(() => parse(text("# Faces: 129", ...lines)), badInput(/promises 129 faces/));

  assert.equal(parse(text(...lines.slice(0, -20), "# End of File")).parts.length, 108);
  assert.equal(parse(text(...lines, "v 50 0 0")).parts.length, 128);
  assert.equal(parse(text(...lines, "v 4 4 1", "l 1 -1")).parts.length, 128);
});

Deno.test("a Nastran deck may end with END BULK", () => {
  assertShape(parse(textOf("Nastran").replace("ENDDATA", "END BULK")));
});

Deno.test("solids alone give their skin; solids that are left out are warned of", () => {
  const nodes = ["0,0,0", "1,0,0", "1,1,0", "0,1,0", "0,0,1", "1,0,1", "1,1,1", "0,1,1", "0.5,0.5,2"];
  const deck = (...cards: string[]): string =>
    ["BEGIN BULK", ...nodes.map((node, v) => `GRID,${v + 1},,${node}`), ...cards, "ENDDATA"].join("\n");
  const house = ["CHEXA,1,1,1,2,3,4,5,6\n,7,8", "CPYRAM,2,1,5,6,7,8,9"];
  const alone = readWarned(deck(...house));
  assert.deepEqual([alone.triangles, alone.closed], [14, true]);
  assertNear(alone.area, 5 + Math.sqrt(5));
  assert.match(alone.warned, /their skin is taken/);

  const patch = "CQUAD4,3,1,1,2,3,4";
  assert.match(readWarned(deck(...house, patch)).warned, /leave out 8 faces of its solid/);
  assert.throws(() => parse(deck(patch, "CTRIAX,4,1,1,2,5")), badInput(/"CTRIAX" elements cannot be read/));
  assert.throws(() => parse(textOf("Gmsh 2.2").replace("\n2 3 2", "\n2 69 2")), badInput(/type 69 cannot be read/));
});

Deno.test("a table's title does not make it a Nastran deck", () => {
  assert.equal(isMesh(Buffer.from("Grid 15 degrees\ntheta_deg,phi_deg\n0,0\n"), "scan.csv"), false);
});

Deno.test("a mesh is written by its extension", () =>
  inFolder(async (folder) => {
    await writeMesh(join(folder, "plate.STL"), plateMesh(2, 3, 1));
    assertNear(meshArea(await readMesh(join(folder, "plate.STL"))), 6);
    await assert.rejects(writeMesh(join(folder, "plate.txt"), plateMesh(2, 3, 1)), badInput(/\.msh, \.obj/));
  }));
