import { type Vector, vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { LineReader, quote } from "../text.ts";
import { checkCount, MeshBuilder, type Place, refuseAt } from "./builder.ts";
import { checkLastLine, checkSpareVertices, spareVertices } from "./cut_off.ts";
import { type Card, integerField } from "./nastran_cards.ts";
import { type DeckOptions, readDeck } from "./nastran_deck.ts";
import { CoordinateSystems, pointField } from "./nastran_frames.ts";
import { NastranNames } from "./nastran_names.ts";

/** The dimension of each kind of element, and its corners, which come before its other nodes. */
const ELEMENTS = new Map(
  ([
    [1, 2, "CBAR CBEAM CBEND CROD CTUBE"],
    [2, 3, "CTRIA3 CTRIA6 CTRIAR"],
    [2, 4, "CQUAD4 CQUAD8 CQUAD9 CQUADR CQUAD CSHEAR"],
    [3, 4, "CTETRA"],
    [3, 5, "CPYRAM CPYRA"],
    [3, 6, "CPENTA"],
    [3, 8, "CHEXA"],
  ] as const).flatMap(([dimension, corners, names]) => names.split(" ").map((name) => [name, { dimension, corners }])),
);

/** Faces of other kinds, which belong to models in two dimensions or of a fluid. */
const OTHER_FACES = /^C(TRI|QUAD|TRAX|PLST)/;

/** Cards that use nodes and are not faces, such as rigid links, masses and coordinate systems through three nodes. */
const OTHER_USERS = /^(C(?!END|ORD2)|RB|RROD|RSPL|RTRP|MPC|PLOTEL)/;

/** Stands for a blank coordinate system, which GRDSET may fill in later. */
const BLANK = -1;

/** Reads Nastran bulk data. A part answers to its property number, and to any name that the comments give it. */
export function parseNastran(bytes: Uint8Array, file: string, options: DeckOptions = {}): Mesh {
  const reader = new LineReader(bytes, file), place = { file, line: 0 }, builder = new MeshBuilder(place, options);
  const names = new NastranNames(), nodes = new Nodes(file);
  const elements: { id: number; property: string; dimension: number; index: number }[] = [];
  let opened = false, ended = false, inMesh = false, included = false, onlyFaces = true;
  for (const card of readDeck(reader, (comment) => names.read(comment), options)) {
    const element = ELEMENTS.get(card.name);
    if (element) {
      const id = integerField(card, 0), property = String(integerField(card, 1, 0));
      place.line = lineIn(file, card);
      const corners = Array.from({ length: element.corners }, (_, c) => integerField(card, 2 + c));
      const { dimension } = element, index = builder.addElement(dimension, corners, property);
      if (index >= 0) elements.push({ id, property, dimension, index });
    } else if (card.name === "CONROD") {
      place.line = lineIn(file, card);
      builder.addElement(1, [integerField(card, 1), integerField(card, 2)], card.name);
    } else if (OTHER_FACES.test(card.name)) {
      throw refuseAt(card, `${quote(card.name)} elements cannot be read.`, "Export CTRIA3 or CQUAD4 elements.");
    } else if (card.name === "GRID") nodes.add(card);
    else if (card.name === "GRDSET") nodes.defaultSystem = integerField(card, 1, 0);
    else if (/^CORD[12][RCS]$/.test(card.name)) nodes.systems.define(card);
    else if (card.name.startsWith("BEGIN")) opened = true;
    else if (/^END( ?DATA| ?BULK?)/.test(card.name)) ended = true;
    else if (card.name.startsWith("=") && inMesh) {
      throw refuseAt(
        card,
        "Cards that are replicated with = cannot be read.",
        "Export the deck with every card in full.",
      );
    }
    included ||= element !== undefined && card.file !== file;
    onlyFaces &&= element?.dimension === 2 || !OTHER_USERS.test(card.name);
    inMesh = element !== undefined || card.name === "GRID";
  }
  if (opened && !ended) throw refuseAt(reader, "The file ends before ENDDATA.");

  for (const { id, line, point } of nodes.located()) {
    place.line = line;
    builder.addNode(id, point);
  }
  for (const { id, property, dimension, index } of elements) {
    const name = names.ofElement(id) ?? names.ofProperty(property);
    if (name) builder.setPart(dimension, index, builder.part(name + NAME_SEPARATOR + property));
  }
  const mesh = builder.finish();
  if (!ended) checkLastLine(mesh, reader);
  // The main file's ENDDATA says nothing of the files that it includes.
  if (onlyFaces && (included || !ended)) {
    checkSpareVertices(mesh, spareVertices(mesh), { file }, included ? undefined : "ENDDATA");
  }
  return mesh;
}

/** Faults that show only at the end name the main file, in which an included card has no line. */
function lineIn(file: string, card: Card): number {
  return card.file === file ? card.line! : 0;
}

/** The GRID cards, held until the end because their coordinate systems may come after them. */
class Nodes {
  readonly systems = new CoordinateSystems((id, user) => this.#locateById(id, user));
  defaultSystem = 0;
  /** For each node, its number, its system and its line. */
  readonly #headers: number[] = [];
  readonly #coordinates: number[] = [];
  #indexOf?: Map<number, number>;

  constructor(readonly file: string) {}

  add(card: Card): void {
    checkCount(card, this.#headers.length / 3 + 1, "node");
    if (card.fields.length < 5) throw refuseAt(card, "A GRID card is incomplete.");
    this.#headers.push(integerField(card, 0), integerField(card, 1, BLANK), lineIn(this.file, card));
    this.#coordinates.push(...pointField(card, 2));
  }

  *located(): Generator<{ id: number; line: number; point: Vector }> {
    for (let i = 0; i < this.#headers.length / 3; i++) {
      yield { id: this.#headers[3 * i], line: this.#headers[3 * i + 2], point: this.#locate(i) };
    }
  }

  #locate(index: number): Vector {
    const [, system, line] = vectorAt(this.#headers, index), coordinates = vectorAt(this.#coordinates, index);
    return this.systems.locate(system === BLANK ? this.defaultSystem : system, coordinates, { file: this.file, line });
  }

  #locateById(id: number, user: Place): Vector {
    this.#indexOf ??= new Map(this.#headers.filter((_, i) => i % 3 === 0).map((node, index) => [node, index]));
    const index = this.#indexOf.get(id);
    if (index === undefined) throw refuseAt(user, `A coordinate system uses node ${id}, which is not defined.`);
    return this.#locate(index);
  }
}
