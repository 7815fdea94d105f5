import { InputError } from "../../common/errors.ts";
import { writeAtomically } from "../../common/files.ts";
import { checkExtension } from "../../common/paths.ts";
import { provenanceLines } from "../../common/provenance.ts";
import { encodeLines } from "../text.ts";
import type { Network } from "./network.ts";

/** Version 1 allows no more entries on a line. */
const ENTRIES_A_LINE = 4;

/** What stands in a Touchstone file's comments. */
export interface TouchstoneOptions {
  /** The name of each port. */
  portNames?: string[];
  /** Sentences for the file's reader. */
  notes?: string[];
}

/**
 * Writes a network as Touchstone, with every digit. It is of version 1, unless the name ends in .ts or the ports'
 * impedances differ.
 *
 * @param path Its name ends in .s2p for two ports, and so on, or in .ts.
 * @param network Its frequencies rise.
 * @param options The names of the ports and notes, which become comments.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readTouchstone, writeTouchstone } from "nearfar";
 *
 * await writeTouchstone("load.s1p", { ports: 1, frequencies: [1e9], references: [75], s: Float64Array.of(0.2, 0) });
 * assert.deepEqual((await readTouchstone("load.s1p")).references, [75]);
 * ```
 */
export async function writeTouchstone(path: string, network: Network, options: TouchstoneOptions = {}): Promise<void> {
  const { ports, frequencies, references, s } = network;
  checkTouchstoneName(path, ports);

  const rises = frequencies.every((frequency, i) => frequency > (frequencies[i - 1] ?? -1));
  const isWhole = s.length === 2 * ports ** 2 * frequencies.length && references.length === ports;
  if (!rises || !isWhole || !s.length || !s.every(Number.isFinite)) {
    throw new InputError("The network needs a finite matrix at each of some rising frequencies.", {
      file: path,
      remedy: "Check its source.",
    });
  }
  await writeAtomically(path, encodeLines(linesOf(network, /\.ts$/i.test(path), options)));
}

/** Version 1 tells the number of ports by the name alone. */
export function checkTouchstoneName(path: string, ports: number): void {
  checkExtension(path, `a Touchstone file of ${ports} ports`, `.s${ports}p`, ".ts");
}

function* linesOf(network: Network, asVersion2: boolean, options: TouchstoneOptions): Iterable<string> {
  const { ports, frequencies, references, s } = network;
  const { portNames = [], notes = [] } = options;
  const comments = [...notes, ...provenanceLines(), ...portNames.map((name, i) => `Port[${i + 1}] = ${name}`)];
  yield* comments.map((comment) => `! ${comment.replace(/\p{C}/gu, " ")}`);

  const isVersion2 = asVersion2 || new Set(references).size > 1;
  if (isVersion2) yield "[Version] 2.0";
  yield `# Hz S RI R ${references[0]}`;
  if (isVersion2) {
    yield `[Number of Ports] ${ports}`;
    if (ports === 2) yield "[Two-Port Data Order] 21_12";
    yield* [`[Number of Frequencies] ${frequencies.length}`, `[Reference] ${references.join(" ")}`, "[Network Data]"];
  }

  // A two-port is written by columns on one line, and any other by rows.
  const indices = [...Array(ports).keys()];
  const rows = ports === 2 ? [[0, 2, 1, 3]] : indices.map((row) => indices.map((column) => row * ports + column));
  for (const [i, frequency] of frequencies.entries()) {
    const entry = (at: number): string => s.subarray(2 * (i * ports ** 2 + at)).subarray(0, 2).join(" ");
    for (const row of rows) {
      for (let at = 0; at < row.length; at += ENTRIES_A_LINE) {
        const lead = row === rows[0] && at === 0 ? frequency : " ";
        yield [lead, ...row.slice(at, at + ENTRIES_A_LINE).map(entry)].join(" ");
      }
    }
  }
  if (isVersion2) yield "[End]";
}
