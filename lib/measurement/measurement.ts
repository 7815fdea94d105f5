import type { Dipole } from "../geometry/model.ts";
import type { Field, WholeBand } from "../pattern/field.ts";

/** What a range recorded at one frequency, and with what. */
export interface Measurement {
  /** The readings of each port. Ports that were read at the same points share the work that depends on those alone. */
  ports: Field[];
  /** Dipoles in the probe's own frame. By default a reading is E along its polarisation. */
  probe?: Dipole[];
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
  /** @internal Where its file has frequencies that were not asked for. They help to tell the room's echoes by their delay. */
  whole?: WholeBand;
}

/** All that a range recorded: frequency × port × reading. One frequency is a scan of one. */
export type Scan = Measurement[];
