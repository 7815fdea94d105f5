/** The response in time: what was kept, and what was taken for the room. */

import { max, min, range } from "d3";
import { gateName } from "../../lib/room/gate.ts";
import type { TimeResponse } from "../../lib/room/response.ts";
import type { PlainBlock, Section } from "../content.ts";
import { frequencyRange, significant } from "../format.ts";
import { titled } from "../pattern/pattern.ts";
import type { Series } from "../plots/chart.tsx";
import { BLUE, GREEN, GREY, VERMILION } from "../plots/colours.ts";
import type { ResultOrigin } from "./trust.ts";

/** In dB: the taper's side lobes lie at the bottom of this. */
const WIDEST_RANGE = 90;

const NOTE = "The mean power of the readings at each delay, which includes that of the cables and of the way to the " +
  "probe. The band is tapered for these plots alone, which widens each arrival.";

/** A plot for each port and each part of the band. Nothing if the band is too short to tell delays. */
export function timeSections(origins: ResultOrigin[]): Section[] {
  const byName = new Map(origins.flatMap(({ response }) => response ? [[nameOf(response), response] as const] : []));
  const blocks = [...byName].map(([name, response]) => responseChart(name, response));
  return blocks.length > 0 ? [{ title: "Response in time", note: NOTE, blocks }] : [];
}

function nameOf({ band, port }: TimeResponse): string {
  return frequencyRange(band) + (port === undefined ? "" : `, port ${port}`);
}

function responseChart(label: string, { firstNs, stepNs, readDb, keptDb, takenDb, gate }: TimeResponse): PlainBlock {
  const x = Float32Array.from(range(readDb.length), (i) => firstNs + i * stepNs);
  const line = (name: string, colour: string, style: Series["style"], levels?: number[]): Series[] =>
    levels ? [{ name, colour, style, x, y: Float32Array.from(levels) }] : [];
  const chosen = gate
    ? `The gate kept ${gateName(gate)}.`
    : takenDb
    ? "What stands apart from the antenna's own response was taken for the room. A gate overrules that."
    : "No arrival stands apart from the antenna's own response, so all was kept.";

  const bottom = max([-WIDEST_RANGE, 10 * Math.floor(min(readDb)! / 10 - 0.5)])!;
  return {
    type: "chart",
    chart: {
      title: titled("Power by delay", { label }),
      note: `${chosen} The steps of frequency tell a delay only modulo ${significant(x.length * stepNs)} ns.`,
      x: { label: "Delay", unit: "ns", domain: [x[0], x.at(-1)!] },
      y: { label: "Level", unit: "dB", domain: [bottom, 5] },
      series: [
        ...line("Kept", BLUE, "solid", keptDb ?? readDb),
        ...line("Taken for the room", VERMILION, "dashed", takenDb),
        ...line("As read", GREY, "broad", keptDb && readDb),
      ],
      shaded: gate && [{ name: "Gate", colour: GREEN, spans: [[1e9 * gate[0], 1e9 * gate[1]]] }],
    },
  };
}
