import type { Rgb } from "./colours.ts";
import { type Bitmap, whiteBitmap } from "./png.ts";

/**
 * A depth-buffered canvas. Drawing 3D views in software, not WebGL, gives the same picture in a file written with no
 * browser, in print, and in a saved SVG.
 *
 * Corners are x to the right and y downward in pixels, and z towards the viewer.
 */
export class Raster {
  readonly bitmap: Bitmap;
  /** For each pixel, the tag of the triangle that it shows, or −1. */
  readonly tags: Int32Array;
  readonly #depths: Float32Array;

  constructor(width: number, height: number) {
    this.bitmap = whiteBitmap(width, height);
    this.tags = new Int32Array(width * height).fill(-1);
    this.#depths = new Float32Array(width * height).fill(-Infinity);
  }

  /** Fills the triangle whose corners start at offsets a, b and c of `corners`. */
  triangle(corners: Float32Array, a: number, b: number, c: number, colour: Rgb, light: number, tag: number): void {
    const { width, height, pixels } = this.bitmap, depths = this.#depths;
    const ax = corners[a], ay = corners[a + 1], az = corners[a + 2];
    const ux = corners[b] - ax, uy = corners[b + 1] - ay, uz = corners[b + 2] - az;
    const vx = corners[c] - ax, vy = corners[c + 1] - ay, vz = corners[c + 2] - az;
    const inverse = 1 / (ux * vy - uy * vx);
    if (!Number.isFinite(inverse)) return;
    const left = Math.max(0, Math.ceil(ax + Math.min(0, ux, vx)));
    const right = Math.min(width - 1, ax + Math.max(0, ux, vx));
    const bottom = Math.min(height - 1, ay + Math.max(0, uy, vy));
    for (let y = Math.max(0, Math.ceil(ay + Math.min(0, uy, vy))); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - ax) * vy - (y - ay) * vx) * inverse, t = ((y - ay) * ux - (x - ax) * uy) * inverse;
        if (s < -1e-5 || t < -1e-5 || s + t > 1 + 1e-5) continue;
        const z = az + s * uz + t * vz, pixel = y * width + x;
        if (z <= depths[pixel]) continue;
        depths[pixel] = z;
        this.tags[pixel] = tag;
        pixels[3 * pixel] = colour[0] * light;
        pixels[3 * pixel + 1] = colour[1] * light;
        pixels[3 * pixel + 2] = colour[2] * light;
      }
    }
  }

  /** The z of the nearest thing that is drawn at a place, or −∞. */
  depthAt(x: number, y: number): number {
    const { width } = this.bitmap, column = Math.round(x);
    return (column >= 0 && column < width ? this.#depths[Math.round(y) * width + column] : undefined) ?? -Infinity;
  }

  /** A disc that faces the viewer. */
  dot(x: number, y: number, z: number, radius: number, colour: Rgb): void {
    const { width, height, pixels } = this.bitmap;
    for (let row = Math.max(0, Math.ceil(y - radius)); row <= Math.min(height - 1, y + radius); row++) {
      const half = Math.sqrt(radius ** 2 - (row - y) ** 2);
      for (let column = Math.max(0, Math.ceil(x - half)); column <= Math.min(width - 1, x + half); column++) {
        const pixel = row * width + column;
        if (z < this.#depths[pixel]) continue;
        this.#depths[pixel] = z;
        pixels.set(colour, 3 * pixel);
      }
    }
  }

  /** A line between the corners at offsets a and b, lifted by `lift` so that it shows on a surface it lies in. */
  line(corners: Float32Array, a: number, b: number, radius: number, colour: Rgb, lift: number): void {
    const length = Math.hypot(corners[b] - corners[a], corners[b + 1] - corners[a + 1]);
    const steps = Math.min(8000, Math.ceil(length) + 1);
    for (let i = 0; i <= steps; i++) {
      const at = (axis: number): number => corners[a + axis] + (corners[b + axis] - corners[a + axis]) * i / steps;
      this.dot(at(0), at(1), at(2) + lift, radius, colour);
    }
  }
}
