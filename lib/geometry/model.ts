import type { Complex, Vector } from "../common/vector.ts";
import type { MountedAntenna } from "./antenna.ts";
import type { Material } from "./material.ts";
import type { MediumSpec } from "./medium.ts";
import type { Surface } from "./surface.ts";

/** The structure that carries the antenna. Its RWG functions are those of the electric current that faces the air. */
export interface Platform extends Surface {
  /** Each part's, by its number in the mesh. Absent if all are perfect conductors. */
  materials?: Material[];
  /**
   * If it has solids, what lies in front of each triangle and then behind it: 0 for air, −1 for a space that no field
   * reaches, and for a solid one more than the number of a part that has its material.
   */
  regions?: Int32Array;
}

/** A Hertzian dipole. Its moment is `amplitude` times `direction`, in A·m if electric and V·m if magnetic. */
export interface Dipole {
  /** The kind of current. */
  kind: "electric" | "magnetic";
  /** In metres. */
  position: Vector;
  /** A unit vector. */
  direction: Vector;
  /** The peak value, real and imaginary. */
  amplitude: Complex;
}

/** What a case says of the measurement. */
export interface ScanSettings {
  /** In metres, for sample files that give no radius. */
  radius?: number;
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
  /** The name of an open waveguide, or the absolute path of a pattern file. */
  probe?: string;
}

/** An infinite floor. Everything else lies on or above it. */
export interface Ground {
  /** Its height, in metres. */
  z: number;
  /** What it is made of. Absent for a perfect conductor. */
  medium?: MediumSpec;
}

/** A case at one frequency: meshed, repaired, checked and in metres. */
export interface Model {
  /** The case file that it came from, for messages and reports. */
  file?: string;
  /** In Hz. */
  frequency: number;
  /** Absent for an antenna that stands alone. */
  platform?: Platform;
  /** Absent in free space. */
  ground?: Ground;
  /** One round each antenna. */
  boxes: Surface[];
  /** The dipoles that `simulate` radiates. */
  sources: Dipole[];
  /** The measured antennas that it radiates with them. */
  antennas?: MountedAntenna[];
  /** Defaults for reading the samples. */
  scan: ScanSettings;
}
