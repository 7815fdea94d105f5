/** Echoes of the room, which a band tells from the antenna by their delay. One frequency cannot. */
import type { Fault } from "./cause.ts";

export const room: Fault<{ delayNs: number; levelDb: number }[]> = {
  option: "room",
  title: "Room",
  remedy: "Measure a wider band in finer steps, or put absorber where the echoes come from.",
  words: (echoes) =>
    `echoes of the room of ${
      echoes.map(({ delayNs, levelDb }) => `${levelDb.toFixed(0)} dB at ${delayNs.toFixed(1)} ns`).join(", ")
    }`,
  open: () => undefined,
};
