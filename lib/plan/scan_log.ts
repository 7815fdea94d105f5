/** The file of a live scan: a field file that grows by a row at a time, and outlives the process. */
import { InputError } from "../common/errors.ts";
import { writing } from "../common/files.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import { decodeText } from "../formats/text.ts";
import { isComment } from "../formats/text_cells.ts";

/** What the probe read at one position, in V/m or in any one unit throughout a scan. */
export interface Reading {
  /** Along θ̂, where the probe was. */
  etheta: Complex;
  /** Along φ̂, where the probe was. */
  ephi: Complex;
  /** The θ that the positioner reached, in degrees. By default the one that was asked for. */
  theta?: number;
  /** The same for φ. */
  phi?: number;
  /** The same for the radius, in metres. */
  radius?: number;
}

/** A reading, where it was taken, and its frequency in hertz and time in seconds since 1970. */
type Row = Required<Reading> & { frequency: number; time: number };

const CELLS: Record<string, (row: Row) => number> = {
  theta_deg: ({ theta }) => theta,
  phi_deg: ({ phi }) => phi,
  etheta_re: ({ etheta }) => etheta[0],
  etheta_im: ({ etheta }) => etheta[1],
  ephi_re: ({ ephi }) => ephi[0],
  ephi_im: ({ ephi }) => ephi[1],
  r_m: ({ radius }) => radius,
  frequency_hz: ({ frequency }) => frequency,
  time_s: ({ time }) => time,
};
const NEEDED = Object.keys(CELLS).slice(0, 6);

export class ScanLog implements Disposable {
  private constructor(
    readonly path: string,
    private readonly file: Deno.FsFile,
    private readonly columns: string[],
    /** Whether it held readings when it was opened. */
    readonly resumed: boolean,
  ) {}

  /** Opens a log or begins one, and keeps other scans out of it. */
  static async open(path: string, run: RunOptions): Promise<ScanLog> {
    using stack = new DisposableStack();
    const file = stack.use(await writing(path, () => Deno.open(path, { read: true, write: true, create: true })));
    // Some network file systems have no locks. The scan goes on there without one.
    if (!await file.tryLock(true).catch(() => true)) {
      throw new InputError("Another scan is writing to this log.", { file: path, remedy: "Stop it, or name another." });
    }
    const bytes = await Deno.readFile(path);
    const ended = bytes.lastIndexOf(10) + 1;
    const [header, ...rows] = decodeText(bytes.subarray(0, ended || bytes.length)).split("\n")
      .filter((line) => line.trim() && !isComment(line));
    const columns = header ? columnsOf(header, path) : Object.keys(CELLS);
    const log = new ScanLog(path, file, columns, rows.length > 0);

    const unended = decodeText(bytes.subarray(ended));
    const cutShort = ended > 0 && unended.trim() !== "" && !isComment(unended);
    if (cutShort) {
      run.onWarning?.(`${path}: The last row has no end, so it is kept as a comment, and does not count as measured.`);
    }
    await file.seek(cutShort ? ended : bytes.length, Deno.SeekMode.Start);
    if (unended) await log.#write(cutShort ? `# ${unended}` : "");
    if (!header) await log.#write(columns.join());
    stack.move();
    return log;
  }

  /** A scan that was converted to a log may have no column for it. */
  get holdsRadius(): boolean {
    return this.columns.includes("r_m");
  }

  /** The row is on the disk when this resolves. */
  append(row: Row): Promise<void> {
    return this.#write(this.columns.map((name) => CELLS[name](row)).join());
  }

  [Symbol.dispose](): void {
    this.file.close();
  }

  #write(line: string): Promise<void> {
    return writing(this.path, async () => {
      const bytes = new TextEncoder().encode(`${line}\n`);
      for (let done = 0; done < bytes.length;) done += await this.file.write(bytes.subarray(done));
      await this.file.syncData();
    });
  }
}

function columnsOf(header: string, file: string): string[] {
  const names = header.split(",").map((name) => name.trim());
  if (names.every((name) => Object.hasOwn(CELLS, name)) && NEEDED.every((name) => names.includes(name))) return names;
  throw new InputError("This file is not the log of a live scan, so readings cannot be added to it.", {
    file,
    remedy: "Name a new file. To go on from a scan of one port, `convert` that to the log's name first.",
  });
}
