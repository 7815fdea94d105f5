import { encode } from "fast-png";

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
  const file = encode({ width, height, data: pixels, channels: 3 }, { zlib: { level: 2 } });
  return `data:image/png;base64,${file.toBase64()}`;
}
