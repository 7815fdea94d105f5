import type { RunOptions } from "../../common/run.ts";
import { vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { counted } from "../../common/wording.ts";
import { LineReader, quote, wordsOf } from "../text.ts";
import { MeshBuilder, refuseAt } from "./builder.ts";
import { checkLastLine, checkSpareVertices, spareVertices } from "./cut_off.ts";
import { integerFrom, pointFrom } from "./words.ts";

/** Statements that say nothing of the faces' shape. */
const IGNORED = new Set(
  ("vt vn vp s mg mtllib maplib usemap lod bevel c_interp d_interp shadow_obj trace_obj ctech stech " +
    "cstype deg bmat step curv2 parm trim hole scrv sp end con").split(" "),
);

/** The format has no end mark, but MeshLab writes this comment, and a user can add it. */
const END_MARK = "# End of file";

/** Reads a Wavefront OBJ file. A part answers to the names of its object, its groups and its material. */
export function parseObj(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const reader = new LineReader(bytes, file), builder = new MeshBuilder(reader);
  const names = { o: "", g: "", usemtl: "" };
  let part = builder.part("default"), edges = 0;
  const offFaces: number[] = [], comments: Comments = { ended: false };
  const nodesOf = (corners: string[]): number[] =>
    corners.map((corner) => {
      const slash = corner.indexOf("/"), node = integerFrom(slash < 0 ? corner : corner.slice(0, slash), reader);
      return node < 0 ? builder.nodeCount + 1 + node : node;
    });

  for (let words; (words = nextStatement(reader, comments));) {
    const keyword = words[0]?.toLowerCase();
    if (keyword === "v") builder.addNode(builder.nodeCount + 1, pointFrom(words, 1, reader));
    else if (keyword === "l" || keyword === "p" || keyword === "curv") {
      const nodes = nodesOf(words.slice(keyword === "curv" ? 3 : 1));
      for (const node of nodes) offFaces.push(node - 1);
      for (let i = 1; keyword === "l" && i < nodes.length; i++) builder.addLine([nodes[i - 1], nodes[i]], part);
    } else if (keyword === "f" || keyword === "fo") {
      const nodes = nodesOf(words.slice(1));
      // Some exporters write a loose edge as a face. On a last line with no break, it is a face that was cut off.
      if (nodes.length === 2 && !reader.unterminated) {
        edges++;
        offFaces.push(nodes[0] - 1, nodes[1] - 1);
      } else builder.addFace(nodes, part);
    } else if (keyword === "o" || keyword === "g" || keyword === "usemtl") {
      if (keyword === "o") names.g = "";
      // "g left wing" is two groups by the specification, and one name to many exporters.
      const several = keyword === "g" && words.length > 2 && !words.includes("/") ? words.slice(1) : [];
      names[keyword] = [words.slice(1).join(" "), ...several].join(NAME_SEPARATOR);
      part = builder.part([...new Set(Object.values(names))].filter(Boolean).join(NAME_SEPARATOR) || "default");
    } else if (keyword === "surf") {
      throw refuseAt(reader, "The file holds a free-form surface.", "Export it as a polygon mesh, or as STEP.");
    } else if (keyword && !IGNORED.has(keyword) && builder.nodeCount > 0) {
      // A title above the data is harmless, but an unknown line among them may be a damaged vertex or face.
      throw refuseAt(reader, `${quote(words[0])} is not an OBJ statement.`);
    }
  }

  const mesh = builder.finish();
  if (!comments.ended) {
    checkLastLine(mesh, reader);
    checkSpareVertices(mesh, spareVertices(mesh, offFaces), reader, END_MARK);
    if (mesh.parts.length + edges < (comments.faces ?? 0)) {
      const problem = `The header promises ${counted(comments.faces!, "face")}, so the file seems to be cut off.`;
      throw refuseAt(
        reader,
        problem,
        `Export or copy it again. If it is complete, end it with the line "${END_MARK}".`,
      );
    }
  }
  if (edges > 0) run.onWarning?.(`${file}: skipped ${counted(edges, "face")} of only two corners.`);
  return mesh;
}

/** The lines of an OBJ file, with an object for each part. */
export function* formatObj(mesh: Mesh): Generator<string> {
  const object = (name: string): string => `o ${name.replace(/[\p{C}\\#]/gu, "_")}`;
  yield `# Faces: ${mesh.parts.length}`;
  for (let v = 0; v < mesh.vertices.length / 3; v++) yield `v ${vectorAt(mesh.vertices, v).join(" ")}`;
  for (let t = 0; t < mesh.parts.length; t++) {
    if (mesh.parts[t] !== mesh.parts[t - 1]) yield object(mesh.partNames[mesh.parts[t]]);
    yield `f ${vectorAt(mesh.triangles, t).map((v) => v + 1).join(" ")}`;
  }
  for (const [i, { from, to, name }] of mesh.lines?.entries() ?? []) {
    if (name !== mesh.lines![i - 1]?.name) yield object(name);
    yield* [`v ${from.join(" ")}`, `v ${to.join(" ")}`, "l -2 -1"];
  }
  yield END_MARK;
}

/** What the comments so far say of the file's length. */
interface Comments {
  /** The count in a header such as "# Faces: 12". */
  faces?: number;
  /** The last line that was not blank was the end mark. */
  ended: boolean;
}

/** The words of the next line without its comment, joined with those that a backslash continues it on. */
function nextStatement(reader: LineReader, comments: Comments): string[] | undefined {
  const pieces: string[] = [];
  for (let line; (line = reader.next()) !== undefined;) {
    const faces = /^#\s*faces\s*:\s*(\d+)\s*$/i.exec(line);
    if (faces) comments.faces ??= Number(faces[1]);
    if (line !== "") comments.ended = line.trim().toLowerCase() === END_MARK.toLowerCase();

    const text = line.includes("#") ? line.replace(/(^|\s)#.*/s, "") : line;
    if (!text.endsWith("\\")) return wordsOf(pieces.length > 0 ? [...pieces, text].join(" ") : text);
    pieces.push(text.slice(0, -1));
  }
  if (pieces.length > 0) throw refuseAt(reader, "The file ends in a line that should continue.");
}
