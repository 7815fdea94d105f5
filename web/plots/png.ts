import { gzipSync, zlibSync } from "fflate";
import { toBase64 } from "../pack.ts";

/** Red, green and blue of each pixel, row after row from the top. */
export interface Bitmap {
  width: number;
  height: number;
  pixels: Uint8Array;
}

export function whiteBitmap(width: number, height: number): Bitmap {
  return { width, height, pixels: new Uint8Array(3 * width * height).fill(255) };
}

/** The bitmap as the `data:` address of a PNG image. */
export function pngAddress({ width, height, pixels }: Bitmap): string {
  // Each row starts with its filter, here 0 for none.
  const stride = 3 * width, rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(pixels.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  const header = Uint8Array.of(...bigEndian(width), ...bigEndian(height), 8, 2, 0, 0, 0);
  const file = concatenate([
    [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a],
    chunk("IHDR", header),
    chunk("IDAT", zlibSync(rows, { level: 2 })),
    chunk("IEND", new Uint8Array()),
  ]);
  return `data:image/png;base64,${toBase64(file)}`;
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatenate([new TextEncoder().encode(type), data]);
  // fflate exports no CRC-32, but a gzip stream ends with that of its content, little-endian, and then the length.
  const checksum = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return concatenate([bigEndian(data.length), body, checksum]);
}

function bigEndian(word: number): number[] {
  return [word >>> 24, word >>> 16 & 255, word >>> 8 & 255, word & 255];
}

function concatenate(parts: ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
