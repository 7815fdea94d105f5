/** Which of a dual-polarised probe's two channels took each reading. */
import { dot, vectorAt } from "../common/vector.ts";
import { type Points, sphericalFrame } from "../pattern/field.ts";
import { anglesOf, isPole } from "../pattern/grid.ts";

/** Gives 0 or 1 for a reading. */
export type ChannelRule = (points: Points, reading: number) => number;

/** Polarisations within 8° of each other are one channel's. */
const PARALLEL = 0.99;

/** The channels are E_θ and E_φ, or else two fixed polarisations. Readings of any other kind have no rule. */
export function channelRule(scan: Points): ChannelRule | undefined {
  if (scan.angles) return (_, reading) => reading % 2;
  const first = vectorAt(scan.polarisations, 0);
  const cosines: ChannelRule[] = [
    ({ polarisations }, reading) => Math.abs(dot(vectorAt(polarisations, reading), first)),
    (points, reading) => {
      const [theta, phi] = anglesOf(points, points.positionOf[reading]);
      // On the axis a position does not tell its φ, so such a reading is put between the channels.
      return isPole(theta)
        ? NaN
        : Math.abs(dot(vectorAt(points.polarisations, reading), sphericalFrame(theta, phi)[1]));
    },
  ];
  const cosine = cosines.find((of) => {
    const values = Array.from(scan.positionOf, (_, reading) => of(scan, reading)).filter((value) =>
      !Number.isNaN(value)
    );
    const parallel = values.filter((value) => value > PARALLEL).length;
    const across = values.filter((value) => value ** 2 < 1 - PARALLEL ** 2).length;
    return parallel > 0 && across > 0 && parallel + across === values.length;
  });
  return cosine && ((points, reading) => {
    const value = cosine(points, reading);
    return Number.isNaN(value) ? 0.5 : 1 - Math.round(value);
  });
}
