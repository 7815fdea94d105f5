/** The file of a live scan: a field table that grows by a stop at a time, and outlives the process. */
import { InputError } from "../common/errors.ts";
import { writing } from "../common/files.ts";
import { sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import { isComment, nameInCell, splitCells, textCell } from "../formats/text_cells.ts";
import type { Place, Stop } from "./reply.ts";

/** A reading, where it was taken, and its time in seconds since 1970. */
type Row = Stop["readings"][number] & Place & { time: number };

const CELLS: Record<string, (row: Row) => number | string> = {
  theta_deg: ({ theta }) => theta,
  phi_deg: ({ phi }) => phi,
  etheta_re: ({ etheta }) => etheta[0],
  etheta_im: ({ etheta }) => etheta[1],
  ephi_re: ({ ephi }) => ephi[0],
  ephi_im: ({ ephi }) => ephi[1],
  etheta_db: ({ etheta }) => decibels(etheta),
  ephi_db: ({ ephi }) => decibels(ephi),
  etheta_mag: ({ etheta }) => Math.hypot(...etheta),
  ephi_mag: ({ ephi }) => Math.hypot(...ephi),
  r_m: ({ radius }) => radius,
  frequency_hz: ({ frequency }) => frequency,
  time_s: ({ time }) => time,
  port: ({ port }) => textCell(port ?? ""),
};
const ANGLES = ["theta_deg", "phi_deg"];
const COMPLEX = ["etheta_re", "etheta_im", "ephi_re", "ephi_im"];
const LEVELS = ["etheta_db", "ephi_db"];
/** A table that was converted to a log may have these. */
const AMPLITUDES = ["etheta_mag", "ephi_mag"];

/** A channel that reads nothing is logged at this level, in dB. */
const SILENCE = -400;

function headerFor(hasLevels: boolean, hasPorts: boolean): string[] {
  return [...ANGLES, ...hasLevels ? LEVELS : COMPLEX, "r_m", "frequency_hz", "time_s", ...hasPorts ? ["port"] : []];
}

function decibels(reading: Complex): number {
  return Math.max(SILENCE, +(20 * Math.log10(Math.hypot(...reading))).toFixed(10));
}

/** A place that was skipped is a comment with its θ, φ and r, which other readers of the table pass over. */
const SKIPPED = "# skipped";

export interface LogOptions extends RunOptions {
  /** Those that every stop must have, in hertz. */
  frequencies: number[];
  /** Of every row, in metres, if the log has no column for it. */
  radius?: number;
  /** Any phase that is read is left out. */
  noPhase?: boolean;
}

export class ScanLog implements Disposable {
  /** The places that the range could not reach. */
  readonly skipped: Place[] = [];
  /** The names of the ports, if they have any. */
  ports: string[] = [];
  /** Whether it holds no reading. */
  isEmpty = true;
  #columns = headerFor(false, false);
  /** The frequencies as the rows so far spell them. A reader would take another spelling for another set. */
  readonly #spelt = new Set<number>();

  private constructor(
    readonly path: string,
    private readonly file: Deno.FsFile,
    private readonly options: LogOptions,
  ) {}

  /** Opens a log or begins one, and keeps other scans out of it. */
  static async open(path: string, options: LogOptions): Promise<ScanLog> {
    using stack = new DisposableStack();
    const file = stack.use(await writing(path, () => Deno.open(path, { read: true, write: true, create: true })));
    // Some network file systems have no locks. The scan goes on there without one.
    if (!await file.tryLock(true).catch(() => true)) {
      throw new InputError("Another scan is writing to this log.", { file: path, remedy: "Stop it, or name another." });
    }

    const log = new ScanLog(path, file, options);
    await log.#resume(await Deno.readFile(path));
    stack.move();
    return log;
  }

  get frequencies(): number[] {
    return this.options.frequencies;
  }

  get #hasLevels(): boolean {
    return !this.#columns.includes(COMPLEX[0]);
  }

  /** The rows are on the disk when this resolves. */
  async append({ readings, ...place }: Stop): Promise<void> {
    const { frequencies: [frequency], radius = NaN, noPhase = false } = this.options;
    if (this.isEmpty) {
      await this.#begin([...new Set(readings.flatMap(({ port }) => port ?? []))], noPhase || readings[0].isLevel);
    }
    if (readings.some(({ isLevel }) => (noPhase || isLevel) !== this.#hasLevels)) {
      throw new InputError(
        "A scan has a phase in all of its readings or in none, and this reading is unlike the rest.",
        {
          file: this.path,
          remedy: this.#hasLevels ? "Give levels, or the option `noPhase`." : "Give the phase too, or name a new log.",
        },
      );
    }
    if (!(Math.abs(place.radius / radius - 1) < 1e-6)) this.#need("r_m", `${place.radius} m`);
    const other = readings.find((reading) => reading.frequency !== frequency);
    if (other) this.#need("frequency_hz", `${other.frequency} Hz`);

    const time = Date.now() / 1000;
    const rows = readings.map((reading) => ({ ...reading, ...place, frequency: this.#spell(reading.frequency), time }));
    for (const { frequency } of rows) this.#spelt.add(frequency);
    await this.#write(rows.map((row) => this.#columns.map((name) => CELLS[name](row)).join()));
    this.isEmpty = false;
  }

  async skip({ theta, phi, radius }: Place): Promise<void> {
    await this.#write([[SKIPPED, theta, phi, radius].join()]);
    this.skipped.push({ theta, phi, radius });
  }

  [Symbol.dispose](): void {
    this.file.close();
  }

  /** Takes up what the file holds. A last stop that was not written whole becomes comments. */
  async #resume(bytes: Uint8Array): Promise<void> {
    const lines = new TextDecoder().decode(bytes).split("\n");
    const [header, ...rows] = [...lines.keys()].filter((i) => lines[i].trim() && !isComment(lines[i]));
    if (header !== undefined) this.#columns = columnsOf(lines[header], this.path);

    const last = lines.length - 1;
    const isCutShort = rows.at(-1) === last;
    const ended = (isCutShort ? rows.slice(0, -1) : rows).map((i) => this.#labelsOf(lines[i]));
    const whole = wholeRows(ended, isCutShort ? this.#labelsOf(lines[last]) : undefined);
    this.isEmpty = whole === 0;
    this.ports = [...new Set(ended.slice(0, whole).flatMap(({ port }) => port || []))];
    for (const { stated } of ended.slice(0, whole)) this.#spelt.add(stated);

    for (const line of lines.slice(0, last).filter((line) => line.startsWith(`${SKIPPED},`))) {
      const [theta, phi, radius] = line.split(",").slice(1).map(Number);
      if (Number.isFinite(theta + phi + radius)) this.skipped.push({ theta, phi, radius });
    }

    const torn = new Set(rows.slice(whole));
    if (torn.size > 0) {
      const fault = isCutShort ? "The last row has no end" : "The last position lacks some readings";
      this.options.onWarning?.(`${this.path}: ${fault}, so it is kept as a comment, and does not count as measured.`);
    }

    // What is written over the tail is longer than it was, so none of it is lost.
    const first = rows[whole] ?? last;
    const tail = lines.slice(first).map((line, i) => torn.has(first + i) ? `# ${line}` : line).filter(Boolean);
    await this.file.seek(torn.size > 0 ? startOfLine(bytes, first) : bytes.length, Deno.SeekMode.Start);
    await this.#write(torn.size > 0 ? tail : lines[last] ? [""] : []);
    if (header === undefined) await this.#write([this.#columns.join()]);
  }

  #spell(frequency: number): number {
    if (this.#spelt.has(frequency)) return frequency;
    return this.#spelt.values().find((each) => sameFrequency(each, frequency)) ?? frequency;
  }

  #labelsOf(line: string): Labels {
    const cells = splitCells(line, ",");
    const cell = (name: string): string => nameInCell(cells[this.#columns.indexOf(name)] ?? "");
    const stated = Number(cell("frequency_hz"));
    const frequency = this.frequencies.find((each) => !stated || sameFrequency(each, stated));
    return { place: `${cell("theta_deg")},${cell("phi_deg")}`, port: cell("port"), stated, frequency };
  }

  /** Only the first stop tells the ports, and whether there is a phase. It may so change the header. */
  async #begin(ports: string[], hasLevels: boolean): Promise<void> {
    this.ports = ports;
    const isNamed = ports.length > 0;
    if (isNamed === this.#columns.includes("port") && hasLevels === this.#hasLevels) return;

    const comments = (await Deno.readTextFile(this.path)).split("\n").filter(isComment);
    this.#columns = headerFor(hasLevels, isNamed);
    await this.file.truncate();
    await this.file.seek(0, Deno.SeekMode.Start);
    await this.#write([this.#columns.join(), ...comments]);
  }

  /** A scan that was converted to a log may lack a column. */
  #need(column: string, value: string): void {
    if (this.#columns.includes(column)) return;
    throw new InputError(`The log has no column ${column}, so it cannot hold a reading at ${value}.`, {
      file: this.path,
      remedy: "Add that column, with its value for the rows that the log has, and go on.",
    });
  }

  #write(lines: string[]): Promise<void> {
    return writing(this.path, async () => {
      const bytes = new TextEncoder().encode(lines.map((line) => `${line}\n`).join(""));
      for (let done = 0; done < bytes.length;) done += await this.file.write(bytes.subarray(done));
      await this.file.syncData();
    });
  }
}

/** What a row is of. It has a `frequency` if that is one of the scan's. */
interface Labels {
  place: string;
  port: string;
  stated: number;
  frequency?: number;
}

/** How many rows come before a last stop that lacks some of its readings: all, if it lacks none. */
function wholeRows(rows: Labels[], cutShort?: Labels): number {
  const last = rows.at(-1)?.place;
  const before = rows.findLastIndex(({ place }) => place !== last) + 1;
  const setsIn = (some: Labels[]): number =>
    new Set(some.flatMap(({ frequency, port }) => frequency ? `${frequency} ${port}` : [])).size;

  const isTorn = before > 0
    ? setsIn(rows.filter(({ place }) => place === last)) < setsIn(rows)
    : cutShort?.place === last;
  return isTorn ? before : rows.length;
}

function startOfLine(bytes: Uint8Array, line: number): number {
  let start = 0;
  for (let i = 0; i < line; i++) start = bytes.indexOf(10, start) + 1;
  return start;
}

function columnsOf(header: string, file: string): string[] {
  const names = header.split(",").map((name) => name.trim());
  const hasAll = (needed: string[]): boolean => [...ANGLES, ...needed].every((name) => names.includes(name));
  if (names.every((name) => Object.hasOwn(CELLS, name)) && [COMPLEX, LEVELS, AMPLITUDES].some(hasAll)) return names;
  throw new InputError("This file is not the log of a live scan, so readings cannot be added to it.", {
    file,
    remedy: "Name a new file. To go on from a scan, `convert` that to the log's name first.",
  });
}
