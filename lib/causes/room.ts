/** Echoes of the room, which a band tells from the antenna by their delay. One frequency cannot. */
import { echoesInWords, REMEDY } from "../room/account.ts";
import type { RoomEcho } from "../room/remove.ts";
import type { Fault } from "./cause.ts";

export const room: Fault<RoomEcho[]> = {
  option: "room",
  title: "Room",
  remedy: REMEDY,
  words: (echoes) => `echoes of the room of ${echoesInWords(echoes)}`,
  open: () => undefined,
};
