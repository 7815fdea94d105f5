/** Labels that keep clear of one another. */

import { range } from "d3";
import type { VNode } from "preact";
import { INK } from "./colours.ts";
import { contains, type Frame } from "./drawing.ts";
import { textWidth } from "./text.ts";

/** The name of a place, in pixels. */
export interface Label {
  text: string;
  x: number;
  y: number;
}

const SIZE = 12;
/** The height of a line of text, with its halo. */
export const LINE_HEIGHT = 16;
/** In pixels: how much further a label is moved each time that it finds no room. */
const STEP = 8;
/** Round a place, from its upper right, as the eye looks for a label there first. */
const BEARINGS = [-45, -135, -90, 45, 135, 90, 0, 180, -22, -158, -68, -112, 22, 158, 68, 112];

/** Text in a white halo, which can be read over lines and pictures. */
export const HALO = { fill: INK, stroke: "white", "stroke-width": 3, "paint-order": "stroke" };

export function overlap(a: Frame, b: Frame): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** The box of a given size about a middle. */
export function boxAbout(x: number, y: number, width: number, height = width): Frame {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

/** Hands out the room in a frame, so that nothing is written over anything else. */
export class Room {
  readonly #taken: Frame[];

  constructor(readonly frame: Frame, taken: Frame[] = []) {
    this.#taken = [...taken];
  }

  /** The first of these boxes that is inside the frame and free. It is then taken. */
  claim(boxes: Frame[]): Frame | undefined {
    const inside = (box: Frame): boolean =>
      contains(this.frame, box.left, box.top) && contains(this.frame, box.right, box.bottom);
    const free = boxes.find((box) => inside(box) && !this.#taken.some((other) => overlap(box, other)));
    if (free) this.#taken.push(free);
    return free;
  }
}

/**
 * Each label as near to its place as there is room, with a line to it if it had to move. The marks at the places have
 * this `radius`. A label that finds no room anywhere is left out, and so is one whose place is outside the frame.
 */
export function drawLabels(labels: Label[], radius: number, frame: Frame, obstacles: Frame[] = []): VNode {
  const inView = labels.filter(({ x, y }) => contains(frame, x, y));
  const room = new Room(frame, [...obstacles, ...inView.map(({ x, y }) => boxAbout(x, y, 2 * radius))]);
  const reaches = range(radius + 2, (frame.right - frame.left) / 2, STEP);

  const placed = inView.flatMap(({ text, x, y }) => {
    const width = textWidth(text, SIZE) + 4;
    const at = (reach: number, bearing: number): Frame => {
      const [across, down] = [Math.cos, Math.sin].map((part) => part(bearing * Math.PI / 180));
      const square = Math.max(Math.abs(across), Math.abs(down));
      const middle = [x + across / square * (reach + width / 2), y + down / square * (reach + LINE_HEIGHT / 2)];
      return boxAbout(middle[0], middle[1], width, LINE_HEIGHT);
    };
    const box = room.claim(reaches.flatMap((reach) => BEARINGS.map((bearing) => at(reach, bearing))));
    return box ? [{ text, x, y, box }] : [];
  });

  const leaders = placed.map(({ x, y, box }) => {
    const dx = Math.min(box.right, Math.max(box.left, x)) - x, dy = Math.min(box.bottom, Math.max(box.top, y)) - y;
    const start = radius / Math.hypot(dx, dy);
    return `M${(x + start * dx).toFixed(1)} ${(y + start * dy).toFixed(1)}L${(x + dx).toFixed(1)} ${
      (y + dy).toFixed(1)
    }`;
  }).join("");
  return (
    <g font-size={SIZE} text-anchor="middle">
      <path d={leaders} stroke="white" stroke-width="2.5" />
      <path d={leaders} stroke={INK} stroke-width="0.8" />
      {placed.map(({ text, box }, i) => (
        <text key={i} x={((box.left + box.right) / 2).toFixed(1)} y={(box.bottom - 4).toFixed(1)} {...HALO}>
          {text}
        </text>
      ))}
    </g>
  );
}

/** The labels of as many evenly spaced ticks as have room side by side. One at an end is moved in between `ends`. */
export function tickLabels(ticks: Omit<Label, "y">[], size: number, ends: [number, number]): Omit<Label, "y">[] {
  const labels = ticks.map(({ text, x }) => {
    const half = textWidth(text, size) / 2;
    return { text, half, x: Math.min(ends[1] - half, Math.max(ends[0] + half, x)) };
  });
  const isClear = (some: typeof labels): boolean =>
    some.every(({ x, half }, i) => i === 0 || Math.abs(x - some[i - 1].x) >= half + some[i - 1].half + 3);
  const everyNth = (stride: number): typeof labels => labels.filter((_, i) => i % stride === 0);
  return range(1, ticks.length + 1).map(everyNth).find(isClear) ?? [];
}
