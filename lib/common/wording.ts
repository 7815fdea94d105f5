/** Numbers as messages give them. */
import { count } from "./count.ts";
import type { Vector } from "./vector.ts";

const SIZES = ["B", "kB", "MB", "GB", "TB"];

/** A number to a few significant digits. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** A point as "(x, y, z)", without the rounding noise that hides a zero. */
export function pointText(point: Vector): string {
  const noise = 1e-9 * Math.hypot(...point);
  return `(${point.map((value) => Math.abs(value) <= noise ? 0 : rounded(value, 4)).join(", ")})`;
}

/** A count with its noun, such as "1,200 triangles". */
export function counted(number: number, one: string, many: string = `${one}s`): string {
  return `${count(number)} ${number === 1 ? one : many}`;
}

/** A number of bytes, such as "2.5 GB". */
export function formatBytes(size: number): string {
  const power = Math.max(0, Math.min(SIZES.length - 1, Math.floor(Math.log10(size) / 3)));
  return `${rounded(size / 1000 ** power)} ${SIZES[power]}`;
}

/** A share in per cent, to two digits, or to as many as show that it is not `other`. */
export function percentBeside(share: number, other?: number): string {
  const spell = (value: number, digits: number): string => rounded(100 * value, digits);
  const digits = [2, 3, 4].find((own) => other === undefined || spell(share, own) !== spell(other, own));
  return `${spell(share, digits ?? 2)} %`;
}
