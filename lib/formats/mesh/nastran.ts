import { type Vector, vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { LineReader } from "../text.ts";
import { checkCount, MeshBuilder, type Place, refuseAt } from "./builder.ts";
import { type Card, integerField } from "./nastran_cards.ts";
import { type DeckOptions, readDeck } from "./nastran_deck.ts";
import { CoordinateSystems, pointField } from "./nastran_frames.ts";
import { NastranNames } from "./nastran_names.ts";
import { checkLastLine } from "./words.ts";

/** The corners of each kind of shell element, which come before its other nodes. */
const CORNERS = new Map([
  ...["CTRIA3", "CTRIA6", "CTRIAR"].map((name) => [name, 3] as const),
  ...["CQUAD4", "CQUAD8", "CQUADR", "CQUAD", "CSHEAR"].map((name) => [name, 4] as const),
]);

/** Stands for a blank coordinate system, which GRDSET may fill in later. */
const BLANK = -1;

/** Reads Nastran bulk data. A part answers to its property number, and to any name that the comments give it. */
export function parseNastran(bytes: Uint8Array, file: string, options: DeckOptions = {}): Mesh {
  const reader = new LineReader(bytes, file), place = { file, line: 0 }, builder = new MeshBuilder(place);
  const names = new NastranNames(), nodes = new Nodes(file), elements: number[] = [], properties: number[] = [];
  let opened = false, ended = false, inMesh = false;
  for (const card of readDeck(reader, (comment) => names.read(comment), options)) {
    const corners = CORNERS.get(card.name);
    if (corners) {
      const id = integerField(card, 0), property = integerField(card, 1, 0);
      place.line = lineIn(file, card);
      builder.addFace(
        Array.from({ length: corners }, (_, c) => integerField(card, 2 + c)),
        builder.part(String(property)),
      );
      elements.push(id);
      properties.push(property);
    } else if (card.name === "GRID") nodes.add(card);
    else if (card.name === "GRDSET") nodes.defaultSystem = integerField(card, 1, 0);
    else if (/^CORD[12][RCS]$/.test(card.name)) nodes.systems.define(card);
    else if (card.name.startsWith("BEGIN")) opened = true;
    else if (card.name.startsWith("ENDDATA")) ended = true;
    else if (card.name.startsWith("=") && inMesh) {
      throw refuseAt(
        card,
        "Cards that are replicated with = cannot be read.",
        "Export the deck with every card in full.",
      );
    }
    inMesh = corners !== undefined || card.name === "GRID";
  }
  if (opened && !ended) throw refuseAt(reader, "The file ends before ENDDATA.");

  for (const { id, line, point } of nodes.located()) {
    place.line = line;
    builder.addNode(id, point);
  }
  elements.forEach((id, face) => {
    const property = String(properties[face]), name = names.ofElement(id) ?? names.ofProperty(property);
    if (name) builder.setPart(face, builder.part(name + NAME_SEPARATOR + property));
  });
  const mesh = builder.finish();
  if (!ended) checkLastLine(mesh, reader);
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
