import { Buffer } from "node:buffer";

/** Little-endian values of one type. */
function packed(type: "int" | "size" | "double" | "float", ...values: number[]): Uint8Array {
  const arrays = { int: Int32Array, double: Float64Array, float: Float32Array };
  return new Uint8Array((type === "size" ? BigUint64Array.from(values.map(BigInt)) : new arrays[type](values)).buffer);
}

const bigEndian: typeof packed = (type, ...values) =>
  Buffer.concat(values.map((value) => packed(type, value).reverse()));

function file(...pieces: (string | Uint8Array)[]): Uint8Array {
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

const NODES = [[0, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0], [0, 0, 3]];
const NAMES = '$PhysicalNames\n3\n1 1 "edge"\n2 1 "skin"\n2 2 "tail fin"\n$EndPhysicalNames\n';
const FACETS = [[0, 1, 2], [0, 2, 3], [0, 1, 4]].map((corners) => corners.map((v) => NODES[v]));
const facet = (corners: number[][]): string =>
  `facet normal 0 0 0\n outer loop\n${
    corners.map((corner) => `  vertex ${corner.join(" ")}\n`).join("")
  } endloop\nendfacet\n`;

const binaryGmsh2 = (pack: typeof packed): Uint8Array =>
  file(
    "$MeshFormat\n2.2 1 8\n",
    pack("int", 1),
    `\n$EndMeshFormat\n${NAMES}$Nodes\n5\n`,
    ...NODES.flatMap((node, v) => [pack("int", v + 1), pack("double", ...node)]),
    "\n$EndNodes\n$Elements\n4\n",
    pack("int", 15, 2, 0, 1, 1, 2, 2, 3, 1, 2, 3, 1, 1, 1, 2, 3, 4, 2, 1, 2, 4, 2, 2, 1, 2, 5),
    "\n$EndElements\n",
  );

const binaryGmsh4 = (pack: typeof packed): Uint8Array =>
  file(
    "$MeshFormat\n4.1 1 8\n",
    pack("int", 1),
    `\n$EndMeshFormat\n${NAMES}$Entities\n`,
    pack("size", 0, 0, 2, 0),
    ...[1, 2].flatMap((
      tag,
    ) => [pack("int", tag), new Uint8Array(48), pack("size", 1), pack("int", tag), pack("size", 0)]),
    "\n$EndEntities\n$Nodes\n",
    ...[
      pack("size", 1, 5, 1, 5),
      pack("int", 2, 1, 0),
      pack("size", 5, 1, 2, 3, 4, 5),
      pack("double", ...NODES.flat()),
    ],
    "\n$EndNodes\n$Elements\n",
    ...[pack("size", 2, 2, 1, 2), pack("int", 2, 1, 3), pack("size", 1, 1, 1, 2, 3, 4)],
    ...[pack("int", 2, 2, 2), pack("size", 1, 2, 1, 2, 5)],
    "\n$EndElements\n",
  );

const plyHeader = (format: string): string =>
  `ply\nformat ${format} 1.0\ncomment two faces\nelement vertex 5\nproperty int32 label\nproperty float x\n` +
  "property float y\nproperty float z\nelement face 2\nproperty list int int vertex_indices\nend_header\n";

const binaryPly = (order: string, pack: typeof packed): Uint8Array =>
  file(
    plyHeader(`binary_${order}_endian`),
    ...NODES.flatMap((node) => [pack("int", 7), pack("float", ...node)]),
    pack("int", 4, 0, 1, 2, 3, 3, 0, 1, 4),
  );

/** One shape in every format: a skin of 2 × 1 as a quadrilateral, and a triangular tail fin 3 high on its long side. */
export const SAMPLES: Record<string, Uint8Array> = {
  "Gmsh 2.2": file(
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${NAMES}$Comments\nanything\n$EndComments\n$Nodes\n5\n`,
    ...NODES.map((node, v) => `${10 * (v + 1)} ${node.join(" ")}\n`),
    "$EndNodes\n$Elements\n4\n1 1 2 1 1 10 20\n2 3 2 1 1 10 20 30 40\n3 2 4 2 2 1 1 10 20 50\n4 2 2 9 2 10 20 50\n$EndElements\n",
  ),
  "Gmsh 4.1": file(
    `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n${NAMES}$Entities\n1 0 2 0\n1 0 0 0 0\n`,
    "5 0 0 0 2 1 0 1 1 0\n6 0 0 0 2 0 3 1 2 2 1 -2\n$EndEntities\n",
    "$Nodes\n2 5 1 5\n0 1 0 1\n5\n0 0 3\n2 5 1 4\n1\n2\n3\n4\n",
    ...NODES.slice(0, 4).map((node) => `${node.join(" ")} 0.5 0.5\n`),
    "$EndNodes\n$Elements\n3 3 1 3\n0 1 15 1\n1 5\n2 5 3 1\n2 1 2 3 4\n2 6 2 1\n3 1 2 5\n$EndElements\n",
  ),
  "Gmsh 2.2 binary": binaryGmsh2(packed),
  "Gmsh 2.2 big-endian binary": binaryGmsh2(bigEndian),
  "Gmsh 4.1 binary": binaryGmsh4(packed),
  "Gmsh 4.1 big-endian binary": binaryGmsh4(bigEndian),
  "Gmsh 1": file(
    "$NOD\n5\n",
    ...NODES.map((node, v) => `${v + 1} ${node.join(" ")}\n`),
    "$ENDNOD\n$ELM\n3\n1 15 0 1 1 1\n2 3 1 1 4 1 2 3 4\n3 2 2 2 3 1 2 5\n$ENDELM\n",
  ),
  "PLY": file(plyHeader("ascii"), ...NODES.map((node) => `7 ${node.join(" ")}\n`), "4 0 1 2 3\n3 0 1 4\n"),
  "PLY binary": binaryPly("little", packed),
  "PLY big-endian binary": binaryPly("big", bigEndian),
  "Medit": file(
    "MeshVersionFormatted 2\n# a comment\nDimension\n3\nVertices 5\n",
    ...NODES.map((node) => `${node.join(" ")} 0\n`),
    "Corners\n1\n5\nEdges\n1\n1 2 0\nQuadrilaterals\n1\n1 2 3 4 1\nTriangles\n1\n1 2 5 2\nEnd\n",
  ),
  "STL": file(
    "solid skin\n",
    facet(FACETS[0]),
    facet(FACETS[1]),
    "endsolid\nSOLID tail fin\n",
    facet(FACETS[2]).toUpperCase(),
    "ENDSOLID\n",
  ),
  "STL binary": file(
    "solid, though binary".padEnd(80),
    packed("int", 3),
    ...FACETS.flatMap((corners) => [packed("float", 0, 0, 0, ...corners.flat()), new Uint8Array(2)]),
  ),
  "OBJ": file(
    "# comment\nmtllib a.mtl\n",
    ...NODES.map((node) => `v ${node.join(" ")}\n`),
    "vt 0 0\nvn 0 0 1\no skin\nf 1/1/1 2/1/1 \\\n 3/1/1 4/1/1\no tail fin\ns off\nf -5//1 -4//1 -1//1 # fin\n",
  ),
  "Nastran": file(
    "SOL 101\nCEND\n  TITLE = one, two\nBEGIN BULK\n$ Femap Property 1 : skin\n",
    "CQUAD4         1       1       1       2       3       4\n",
    "CTRIA3*                7               0               1               2*A\n*A                     5\n",
    "GRID           1              0.      0.\n",
    "GRID           2        20.000-1.0000000 0.000+0\n",
    "grid,3,,2.,1.0D0,0.\n",
    "GRID\t4\t8\t1.\t90.\t0.\n",
    "GRID*                  5               9              2.              0.\n*                    45.\n",
    "CORD2C,8,,0.,0.,0.,0.,0.,1.,+C\n+C,1.,0.,0.\n",
    "CORD2S         9       8      0.      0.      1.      0.      0.      2.\n              1.     30.      1.\n",
    '$HMMOVE        4\n$              5THRU           9\n$HMNAME COMP                   4"tail fin"\nENDDATA\n',
  ),
  "UNV": file(
    "    -1\n   164\n 10mm\n    -1\n    -1\n  2411\n",
    ...NODES.map((node, v) => `${v + 1} 1 1 11\n${node.map((value) => `${value}.0D+00`).join(" ")}\n`),
    "    -1\n    -1\n  2412\n1 11 1 1 7 2\n0 1 1\n1 2\n2 94 1 1 7 4\n1 2 3 4\n3 91 1 1 7 3\n1 2 5\n    -1\n",
    "    -1\n  2467\n1 0 0 0 0 0 0 2\nskin\n7 3 0 0 8 2 0 0\n2 0 0 0 0 0 0 1\ntail fin\n8 3 0 0\n    -1\n",
  ),
  "Austin": file(
    "5 3 9\n",
    ...NODES.map((node) => `${node.map((value) => `${value}.0E+000`).join(" ")}\n`),
    "1 2 3 1\n1 3 4 1\n1 2 5 2\n",
  ),
};
