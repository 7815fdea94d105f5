/** A case's one source at each placement, and whether it can stand there. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import type { Vector } from "../common/vector.ts";
import { pointText } from "../common/wording.ts";
import type { SourcePlacement } from "../formats/positions.ts";
import { quote } from "../formats/text.ts";
import { boundsOfAll, type MountedAntenna, moveAntenna, sphereRound } from "../geometry/antenna.ts";
import type { Case } from "../geometry/case.ts";
import { insidePlatform } from "../geometry/clearance.ts";
import type { Bounds } from "../geometry/mesh.ts";
import type { Dipole, Model } from "../geometry/model.ts";
import { AT_REST, type Motion, movePoint, rotateVector } from "../geometry/motion.ts";
import { antennaAt, mounter } from "../geometry/mount.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";

/** It has a dipole or an antenna. */
export interface Candidate extends Motion {
  name: string;
  position: Vector;
  bounds: Bounds;
  dipole?: Dipole;
  antenna?: MountedAntenna;
  refusal?: string;
}

/** The source moved to each placement. An antenna leaves its draws behind, as each would be one more solve. */
export function candidatesOf(spec: Case, placements: readonly SourcePlacement[], frequency: number): Candidate[] {
  const { sources, antennas = [], file } = spec, count = sources.length + antennas.length;
  if (count !== 1) {
    throw new InputError(`Placements are of one source, and the case has ${count}.`, {
      file,
      remedy: "Give it one [[source]]: a dipole, or the `file` of a measured antenna.",
    });
  }
  if (placements.length === 0) throw new InputError("There are no placements.", { remedy: "Give at least one." });
  const measured = antennas[0] && antennaAt(antennas[0], frequency, file);
  const names = placements.map(({ name }, i) => name ?? String(i + 1));

  return placements.map(({ rotation = AT_REST.rotation, offset = AT_REST.offset }, i) => {
    const motion = { rotation, offset };
    if (![...rotation, ...offset].every(Number.isFinite)) {
      throw new InputError(`Placement ${i + 1} has a number that is not finite.`, { remedy: "Correct it." });
    }
    const name = names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : `${names[i]} (${i + 1})`;
    if (measured) {
      const antenna = moveAntenna(motion, { ...measured, currents: measured.currents.columnRange(0, 1) });
      return {
        ...motion,
        name,
        antenna,
        position: sphereRound(antenna.boxes).centre,
        bounds: boundsOfAll(antenna.boxes),
      };
    }
    const position = movePoint(motion, sources[0].position), direction = rotateVector(motion, sources[0].direction);
    const dipole = { ...sources[0], position, direction };
    return { ...motion, name, dipole, position, bounds: { min: position, max: position } };
  });
}

/** The candidates as they stand in the model, or with the reason why they cannot. */
export function mountAll({ platform, ground }: Model, candidates: Candidate[], run: RunOptions): Candidate[] {
  const skin = platform && new TriangleTree(platform.mesh), isBuried = skin && insidePlatform(platform, skin, ground);
  const mount = mounter({ skin, ground, isBuried }, run);
  const stand = (candidate: Candidate, subject: string): Candidate => {
    const { antenna, position } = candidate;
    if (antenna) {
      const mounted = mount(antenna, { subject });
      return { ...candidate, antenna: mounted, position: sphereRound(mounted.boxes).centre };
    }
    const where = ground && position[2] < ground.z
      ? "under the floor"
      : isBuried?.(position) && "inside the closed platform";
    if (!where) return candidate;
    throw new InputError(`${subject} is ${where}, at ${pointText(position)} m.`, { remedy: "Move it." });
  };

  return candidates.map((candidate) => {
    run.signal?.throwIfAborted();
    try {
      return stand(
        candidate,
        `The source at placement ${/^\d+$/.test(candidate.name) ? candidate.name : quote(candidate.name)}`,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      run.onWarning?.(`${error.problem} It is left out. ${error.remedy}`);
      return { ...candidate, refusal: error.problem };
    }
  });
}
