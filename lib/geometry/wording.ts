import type { Vector } from "../common/vector.ts";

/** A number to three significant digits. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

/** A point as "(x, y, z)", without the rounding noise that hides a zero. */
export function pointText(point: Vector): string {
  const noise = 1e-9 * Math.hypot(...point);
  return `(${point.map((value) => Math.abs(value) <= noise ? 0 : Number(value.toPrecision(4))).join(", ")})`;
}

/** A count with its noun, such as "1,200 triangles". */
export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString("en-GB")} ${count === 1 ? one : many}`;
}
