import { count } from "../../lib/common/count.ts";
import { boxUnknowns } from "../../lib/basis/columns.ts";
import { wavelength } from "../../lib/common/constants.ts";
import { modelRadius } from "../../lib/geometry/clearance.ts";
import type { Model } from "../../lib/geometry/model.ts";
import type { Points } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { classicalCount, nyquistStep } from "../../lib/pattern/nyquist.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import type { Block } from "../content.ts";
import { degrees, metres, significant } from "../format.ts";
import { floorText } from "./materials.ts";
import { modelBlock, modelTables } from "./model.ts";
import { positionsBlock, positionsInSpace } from "./positions.ts";
import { type ReportOptions, table, writeDraft } from "./write.ts";

/** In degrees: the grid that stands for the case's scan sphere when no points are given. */
const SKETCH_STEP = 10;

/**
 * Draws the platform, the boxes and the scan together. Nothing is solved.
 *
 * @param path The HTML file to write.
 * @param model From `buildModel`.
 * @param options `points` are the scan's, by default on the case's sphere.
 * @example
 * ```ts
 * import { buildModel, readCase } from "nearfar";
 * import { writeCaseReport } from "nearfar/report";
 *
 * await writeCaseReport("case.html", await buildModel(await readCase("case.toml")));
 * ```
 */
export async function writeCaseReport(
  path: string,
  model: Model,
  options: ReportOptions & { points?: Points } = {},
): Promise<void> {
  const { frequency, platform, scan, ground } = model, { points } = options;
  const radius = modelRadius(model), lambda = wavelength(frequency), drawn = points ?? scanSphere(model);
  const blocks: Block[] = [
    modelBlock(model, { samples: drawn && positionsInSpace(drawn) }),
    ...modelTables(model),
    table("Scan", [
      [
        "Radius",
        scan.radius === undefined
          ? "not stated"
          : `${metres(scan.radius)}, ${metres(scan.radius - radius)} clear of the minimum sphere`,
      ],
      ground && ["Floor", `${floorText(ground, frequency)} at z = ${metres(ground.z)}`],
      [
        "Reach",
        scan.thetaMax === undefined
          ? (ground ? "down to the floor" : "the whole sphere")
          : `θ up to ${degrees(scan.thetaMax)}`,
      ],
      ["Probe", scan.probe ?? "an ideal dipole"],
      ["Point sources", model.sources.length ? count(model.sources.length) : "none"],
    ]),
  ];
  if (points) blocks.push(positionsBlock(points, { thetaMax: scan.thetaMax, floor: ground !== undefined }));
  await writeDraft(path, {
    kind: "Case",
    subject: model.file,
    frequency,
    figures: [
      {
        name: "Platform unknowns",
        value: platform ? count(platform.rwg.count) : "none",
        detail: platform ? `${count(platform.closed.length)} triangles` : "free space",
      },
      {
        name: "Box unknowns",
        value: count(boxUnknowns(model)),
        detail: model.boxes.length === 1 ? "1 box" : `${model.boxes.length} boxes`,
      },
      { name: "Minimum sphere", value: metres(radius), detail: `a radius of ${significant(radius / lambda)} λ` },
      {
        name: "Classical scan",
        value: count(classicalCount(radius, frequency)),
        detail: `steps of ${degrees(Number(nyquistStep(radius, frequency).toFixed(1)))}`,
      },
    ],
    sections: [{
      title: "Platform, box and scan",
      note: "Check that each box encloses its antenna, and that the axes are those of the range." +
        (drawn && !points ? ` The dots mark the scan's sphere every ${SKETCH_STEP}°.` : ""),
      blocks,
    }],
    inputs: { Case: model.file, Points: points?.file },
  }, options);
}

function scanSphere({ scan: { radius, thetaMax = 180 }, ground }: Model): Points | undefined {
  if (radius === undefined) return undefined;
  const grid = sphereGrid(SKETCH_STEP, radius);
  return selectPositions(
    grid,
    (i) => grid.angles[2 * i] <= thetaMax && grid.positions[3 * i + 2] > (ground?.z ?? -Infinity) - 1e-9,
  );
}
