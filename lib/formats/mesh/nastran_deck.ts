import { dirname, resolve } from "node:path";
import type { RunOptions } from "../../common/run.ts";
import { LineReader, quote } from "../text.ts";
import { refuseAt } from "./builder.ts";
import { type Card, readCards } from "./nastran_cards.ts";

/** How to read a deck that is split over several files. */
export interface DeckOptions extends RunOptions {
  /** The bytes of a file that an INCLUDE names, or nothing if there is no such file. */
  include?: (path: string) => Uint8Array | undefined;
}

/** The cards of a deck, with those of each included file in its place. A file is read once, however often it is named. */
export function* readDeck(
  reader: LineReader,
  onComment: (comment: string) => void,
  options: DeckOptions,
  opened: Set<string> = new Set([resolve(reader.file)]),
): Generator<Card> {
  for (const card of readCards(reader, onComment)) {
    if (card.name.startsWith("ENDDATA")) {
      yield card;
      // HyperMesh may write its names after the end.
      for (let line; (line = reader.next()) !== undefined;) onComment(line);
      return;
    }
    if (card.name !== "INCLUDE") {
      yield card;
      continue;
    }
    const name = card.fields[0].replaceAll("\\", "/"), [main] = opened;
    if (!name) throw refuseAt(card, "INCLUDE names no file.");
    // Solvers differ on whether a nested path starts from its own file or from the main one.
    const paths = [reader.file, main].map((file) => resolve(dirname(file), name));
    if (paths.some((path) => opened.has(path))) continue;
    const found = openFirst(paths, options);
    if (!found) {
      throw refuseAt(
        card,
        `The INCLUDE file ${quote(name)} is not found, so part of the mesh may be missing.`,
        "Put it where the path says. If it holds no nodes or elements, start this line with $.",
      );
    }
    yield* readDeck(found, onComment, options, opened.add(found.file));
  }
}

function openFirst(paths: string[], { include }: DeckOptions): LineReader | undefined {
  for (const path of paths) {
    const bytes = include?.(path);
    if (bytes) return new LineReader(bytes, path);
  }
}
