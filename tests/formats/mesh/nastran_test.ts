import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { parseMesh, readMesh } from "../../../lib/formats/mesh/read.ts";
import { type Mesh, triangleAt } from "../../../lib/geometry/mesh.ts";
import { assertNear, badInput, inFolder } from "../../support/meshes.ts";

const deck = (...lines: string[]): string => `${lines.join("\n")}\n`;
const parse = (...lines: string[]): Mesh => parseMesh(Buffer.from(deck(...lines)), "deck.bdf");
const NODES = ["GRID,1,,0.,0.,0.", "GRID,2,,1.,0.,0.", "GRID,3,,0.,1.,0."], FACE = "CTRIA3,1,7,1,2,3";

Deno.test("GRDSET gives the system of the nodes that name none, and CORD1 defines two by nodes", () => {
  // Both have their origin at (1, 2, 3). System 5 has z along x and x along y; system 6 has those exchanged.
  const mesh = parse(
    "GRID,1,,2.,90.,4.",
    "GRID,2,6,1.,2.,3.",
    "GRID,3,0,7.,8.,9.",
    "GRDSET,,5",
    "CORD1C,5,11,12,13",
    "CORD1R,9,11,12,13,6,11,13,12",
    "GRID,11,0,1.,2.,3.",
    "GRID,12,0,5.,2.,3.",
    "GRID,13,0,1.,4.,3.",
    FACE,
  );
  assertNear(triangleAt(mesh, 0).flat(), [5, 2, 5, 2, 5, 1, 7, 8, 9]);
});

Deno.test("free field may be large, spaced, continued or all on one line", () => {
  const mesh = parse(
    "GRID*,1,,1.5,2.5,*G1\n*G1,3.5",
    "GRID*,2,,4,5,6",
    "grid , 3 , , -1.-1 , .5+1 , 1e-2 $ a comment, with a comma",
    "CTRIA3*,1,7,1,2\n*,3",
  );
  assertNear(triangleAt(mesh, 0).flat(), [1.5, 2.5, 3.5, 4, 5, 6, -0.1, 5, 0.01]);
});

Deno.test("replicated cards are refused, not dropped", () => {
  assert.throws(() => parse(...NODES, FACE, "=,*1,=,*1,*1,*1"), badInput(/replicated/, 5));
});

Deno.test("ANSA's names are read in both of its forms", () => {
  for (const comment of ["$ANSA_NAME_COMMENT;7;PSHELL;left wing;;NO;NO;NO;", "$ANSA_NAME;7;PSHELL;~\n$left wing"]) {
    assert.deepEqual(parse(...NODES, FACE, comment).partNames, ["left wing / 7"]);
  }
});

Deno.test("INCLUDE is followed once, from its own file or the main one, and a missing file is refused", () =>
  inFolder(async (folder) => {
    const main = join(folder, "main.bdf"), nodes = join(folder, "my parts", "nodes.blk");
    await Deno.mkdir(join(folder, "my parts"));
    await Deno.writeTextFile(
      main,
      deck("BEGIN BULK", "INCLUDE 'my parts\\", "  nodes.blk'", "include steel.blk", "ENDDATA"),
    );
    await Deno.writeTextFile(
      nodes,
      deck(...NODES, 'INCLUDE "faces.blk"', "INCLUDE '../main.bdf'", "INCLUDE 'nodes.blk'"),
    );
    await Deno.writeTextFile(join(folder, "faces.blk"), deck(FACE));
    await assert.rejects(readMesh(main), badInput(/"steel.blk" is not found/, 4));
    await Deno.writeTextFile(join(folder, "steel.blk"), deck("MAT1,1,2.1+11"));
    const mesh = await readMesh(main);
    assert.deepEqual([mesh.parts.length, ...triangleAt(mesh, 0).flat()], [1, 0, 0, 0, 1, 0, 0, 0, 1, 0]);

    await Deno.writeTextFile(join(folder, "steel.blk"), deck("GRID,9,,1.,1.,0."));
    await assert.rejects(readMesh(main), badInput(/No face uses 1 vertex.*cut off/));

    await Deno.writeTextFile(nodes, deck(NODES[0], "GRID,2,,x,0.,0."));
    await assert.rejects(readMesh(main), badInput(/nodes.blk/, 2));
  }));

Deno.test("a deck with no end mark is refused if it lacks the faces of some nodes", () => {
  const cut = [...NODES, "GRID,9,,1.,1.,0.", FACE];
  assert.throws(() => parse(...cut), badInput(/cut off.*\n.*"ENDDATA"/));
  for (const more of ["ENDDATA", "CONM2,5,9"]) assert.equal(parse(...cut, more).parts.length, 1);
});
