/** Text cannot be measured without a browser, so its room is estimated, for the widest font that may stand in. */

/** In ems. Any other letter is taken to be a whole em wide. */
const WIDTHS: [letters: RegExp, width: number][] = [
  [/[ .,:;'|!ijlI]/, 0.32],
  [/[-()/ftr]/, 0.41],
  [/[mwMW%@]/, 1],
  [/[a-z\d°_α-ω]/, 0.64],
  [/[ -ɏ−]/, 0.8],
];

/** In pixels, at a font size in pixels. */
export function textWidth(text: string, size: number): number {
  let ems = 0;
  for (const letter of text) ems += WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? 1;
  return size * ems;
}

/** Lines no wider than `width`, broken after spaces where there are any. */
export function wrapText(text: string, size: number, width: number): string[] {
  const fits = (line: string): boolean => textWidth(line.trimEnd(), size) <= width;
  const pieces = text.split(/(?<= )/).flatMap((word) => fits(word) ? [word] : [...word]);

  const lines = [""];
  for (const piece of pieces) {
    if (fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines;
}
