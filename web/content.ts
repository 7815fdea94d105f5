/** What a page shows, as plain data. It is embedded in the page, so the browser draws from what the server drew. */

import type { Mask } from "../lib/analysis/limits/types.ts";
import type { GriddedPattern } from "./pattern/gridded.ts";
import type { Chart } from "./plots/chart.tsx";
import type { PlaneMap } from "./plots/plane_map.tsx";
import type { Scatter } from "./plots/scatter.tsx";
import type { Scene } from "./plots/scene.tsx";
import type { Pattern } from "./pattern/pattern.ts";

export interface KeyFigure {
  name: string;
  value: string;
  detail?: string;
  /** What must be said wherever the value is shown, such as why it is withheld. */
  caveat?: string;
}

/** The head of a report, which `serve` also lists. */
export interface Summary {
  /** Such as "Reconstruction". */
  kind: string;
  title: string;
  /** The laboratory's own fields: a name and a value. */
  labels?: [string, string][];
  /** ISO 8601. */
  created: string;
  /** In Hz; of a band, the lowest. */
  frequency?: number;
  /** The highest of a band. */
  lastFrequency?: number;
  /** Of the antenna, if the report is of one that has a name. */
  port?: string;
  figures: KeyFigure[];
  /** How far the result can be trusted. */
  verdict?: Verdict;
  /** Whether it meets its specification. */
  limits?: Verdict;
  /** Whether the report holds a pattern that can be overlaid on another. */
  hasPattern: boolean;
}

export interface Verdict {
  tone: "good" | "caution" | "bad";
  heading: string;
  text: string;
}

/** Plain text, a link to a relative address, or text with a flag beside it or a note under it. */
export type Cell =
  | string
  | { text: string; link?: string; flag?: string; tone?: Verdict["tone"]; note?: string; code?: boolean };

export interface Table {
  title: string;
  /** Without one, the table is a list of names and values. */
  header?: string[];
  rows: Cell[][];
  note?: string;
  /** It takes the page's whole width, however few its columns. */
  wide?: boolean;
  /** It is too long for paper. */
  unprinted?: boolean;
}

/** Lines through a scan, of which the reader chooses one. */
export interface ScanLines {
  /** The names of the two traces. */
  names: [string, string];
  x: Chart["x"];
  /** The readings have no common phase. */
  levelsOnly?: boolean;
  /** The line shown at first. */
  first: number;
  lines: {
    name: string;
    /** `values` and `others` are real and imaginary parts at each `x`. */
    components: { name: string; x: Float32Array; values: Float32Array; others?: Float32Array }[];
  }[];
}

/** The patterns of a band, of which the reader chooses one. */
export interface BandPatterns {
  /** The index of the frequency shown at first. */
  first: number;
  frequencies: {
    name: string;
    /** In Hz, where known. */
    frequency?: number;
    /** What its ports share. */
    blocks: PlainBlock[];
    ports: BandPort[];
  }[];
}

/** One port of a band at one frequency, or the ports' sum. */
export interface BandPort {
  /** Of its trace, such as "Port A". */
  name: string;
  /** As sentences name it. */
  port?: string;
  /** Absent if it is on no grid or is withheld, or if the file has no room for it. */
  pattern?: GriddedPattern;
  /** In its place, those of several measurements, of which the last is the reference. */
  overlaid?: (GriddedPattern | undefined)[];
  /** In dB: what brings its pattern to the scale that the ports share. Absent if they cannot be compared. */
  levelDb?: number;
  masks: Mask[];
  blocks: PlainBlock[];
}

/** One of the patterns of a report, for an overlay. */
export interface PatternChoice {
  /** In Hz, where known. */
  frequency?: number;
  /** The name of its trace, in a band. */
  port?: string;
  /** A report of an earlier release holds it expanded. */
  pattern: Pattern | GriddedPattern;
}

export type Block = PlainBlock | { type: "band"; band: BandPatterns };

/** A block that holds no others. */
export type PlainBlock =
  | { type: "table"; table: Table }
  | { type: "chart"; chart: Chart }
  | { type: "scatter"; scatter: Scatter }
  | { type: "map"; map: PlaneMap }
  | { type: "scene"; title: string; scene: Scene }
  | { type: "pattern"; pattern: GriddedPattern }
  | { type: "scan"; scan: ScanLines };

export interface Section {
  title: string;
  note?: string;
  blocks: Block[];
}

/** The figures of each result: a value and the ends of its interval for each key, or NaN. */
export interface StoredSheets {
  format: number;
  keys: string[];
  rows: { frequency?: number; port?: string; numbers: Float32Array }[];
}

export interface Report {
  summary: Summary;
  warnings: string[];
  sections: Section[];
  version: string;
  /** For `compare`. The page does not show them. */
  sheets?: StoredSheets;
}

/** A report under the served folder. */
export interface Listing {
  /** Relative to that folder, with forward slashes. */
  path: string;
  summary: Summary;
}

export type Page =
  | { view: "report"; report: Report }
  | { view: "index"; folder: string; listings: Listing[] }
  | { view: "notice"; title: string; verdict: Verdict }
  | { view: "overlay"; listings: Listing[]; choices: PatternChoice[][] };

/** A relative path, with forward slashes, as a relative address. Its "./" keeps a colon from naming a scheme. */
export function addressOf(path: string): string {
  return `./${path.split("/").map(encodeURIComponent).join("/")}`;
}
