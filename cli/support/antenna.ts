/** What several commands say and ask of a measured antenna. */
import type { Option } from "commander";
import { boxUnknowns } from "../../lib/basis/columns.ts";
import { count } from "../../lib/common/count.ts";
import { pointText } from "../../lib/common/wording.ts";
import { frequenciesOf, portsOf } from "../../lib/formats/field/choose.ts";
import { quoteAll } from "../../lib/formats/text.ts";
import { boundsOfAll } from "../../lib/geometry/antenna.ts";
import type { Antenna } from "../../mod.ts";
import { option } from "./command.ts";
import { describeBand, type Description } from "./describe.ts";
import { figure, type Row } from "./text.ts";

export function sourceOption(): Option {
  return option("--source <file.source>", "save the antenna alone, for `simulate` and `convert`");
}

export function componentsOption(): Option {
  return option("--components <file.csv>", "write E and H as x, y and z components, at the points of --at or --radius");
}

/** The worst estimate among some antennas. */
function sourceError(antennas: Antenna[]): number {
  return antennas.reduce((worst, { estimatedError }) => Math.max(worst, estimatedError), 0);
}

/** What a command that may have saved a source adds to its outcome. */
export function describeSaved(file: string | undefined, antennas: Antenna[]): Description {
  if (file === undefined) return { json: {}, rows: [] };
  const error = sourceError(antennas);
  return {
    json: { source: { file, estimated_error: error } },
    rows: [["Antenna alone", `an estimated error of ${figure(error, 2)}${antennas.length > 1 ? " at worst" : ""}`]],
  };
}

export function describeSource(antennas: Antenna[]): Description {
  const [first] = antennas, frequencies = frequenciesOf(antennas), ports = portsOf(antennas);
  const boxes = first.boxes.map((box) => ({ ...boundsOfAll([box]), down: box.down }));
  const calibrated = antennas.every(({ calibration }) => calibration), error = sourceError(antennas);
  return {
    json: {
      frequencies_hz: frequencies,
      ports,
      box_unknowns: boxUnknowns(first),
      boxes: boxes.map(({ min, max, down }) => ({ bounds: { min, max }, open_towards: down ?? null })),
      calibrated,
      estimated_error: error,
    },
    rows: [
      ["Frequencies", describeBand(frequencies)],
      ["Ports", ports.length > 0 && quoteAll(ports)],
      ...boxes.map(({ min, max, down }, i): Row => [
        boxes.length > 1 ? `Box ${i + 1}` : "Box",
        `from ${pointText(min)} to ${pointText(max)} m; ${down ? `needs a skin towards ${pointText(down)}` : "closed"}`,
      ]),
      ["Box unknowns", count(boxUnknowns(first))],
      ["Level", calibrated ? "calibrated against a gain standard" : "relative, as there was no gain standard"],
      ["Estimated error", `${figure(error, 2)}${antennas.length > 1 ? " at worst" : ""}, of its far field alone`],
    ],
  };
}
