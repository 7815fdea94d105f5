/** The figures that need the antenna's S11. */
import type { Figure } from "../pattern/figures.ts";
import { mapFigure } from "./catalogue.ts";
import { type Interval, scaledBy, shifted } from "./errors.ts";
import type { Analysis } from "./result.ts";

/** A realised gain and an efficiency are of the power that reaches the port. These are of the power that enters it. */
export interface Match {
  /** −10·log₁₀(1 − |S11|²). */
  mismatchDb: Figure;
  /** The peak gain as the IEEE defines it, without the mismatch. */
  ieeeGainDbi: Figure;
  /** Radiated over accepted power, as a ratio. */
  radiationEfficiency: Figure;
}

/** The result with its `match`, if its calibration has a mismatch. */
export function withMatch(result: Analysis): Analysis {
  const { calibration, gainDbi, efficiency } = result;
  if (!calibration?.mismatch || !gainDbi || !efficiency) return result;

  const { lossDb, uncertaintyDb } = calibration.mismatch;
  const doubt: Interval | undefined = uncertaintyDb ? [-Math.min(lossDb, uncertaintyDb), uncertaintyDb] : undefined;
  const radiated = mapFigure(efficiency, (share) => share * 10 ** (lossDb / 10));
  const match = {
    mismatchDb: shifted({ value: lossDb, belowStray: false }, doubt),
    ieeeGainDbi: shifted(mapFigure(gainDbi, (level) => level + lossDb), doubt),
    radiationEfficiency: doubt && !radiated.withheld ? scaledBy(radiated, doubt) : radiated,
  };
  return { ...result, match };
}
