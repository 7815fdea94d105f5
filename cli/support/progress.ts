import type { Progress } from "../../lib/common/run.ts";
import { duration, printable } from "./text.ts";

/** Where progress is shown. */
export interface Display {
  write(text: string): void;
  /** The width of a terminal; absent for a file or a pipe. */
  columns?: number;
  /** A clock in seconds. */
  now(): number;
}

const ERASE_LINE = "\r\x1b[K";
const BAR_CELLS = 24;
const REDRAW_SECONDS = 0.1;
const LOG_SECONDS = 10;

/** One line with a bar and the time left on a terminal; in a log, a plain line now and then. */
export class ProgressMeter {
  readonly #display: Display;
  #stage?: { name: string; since: number; from: number; fraction: number };
  #shownAt: number;
  #drawn = false;

  constructor(display: Display) {
    this.#display = display;
    this.#shownAt = display.now();
  }

  update({ stage, fraction }: Progress): void {
    const { columns, write } = this.#display, now = this.#display.now();
    fraction = Math.max(0, Math.min(1, fraction || 0));
    const renamed = stage !== this.#stage?.name;
    if (!this.#stage || renamed || fraction < this.#stage.fraction) {
      this.#stage = { name: stage, since: now, from: fraction, fraction };
    }
    this.#stage.fraction = fraction;
    if (columns ? !renamed && now - this.#shownAt < REDRAW_SECONDS : now - this.#shownAt < LOG_SECONDS) return;
    this.#shownAt = now;

    const elapsed = now - this.#stage.since, advance = fraction - this.#stage.from;
    const left = elapsed > 0.5 && advance > 0.01 ? `  ${duration(elapsed * (1 - fraction) / advance)} left` : "";
    const status = `${Math.floor(100 * fraction).toString().padStart(3)} %${left}`;
    if (!columns) return write(`${printable(stage)}: ${status.trim()}\n`);
    const bar = "█".repeat(Math.round(BAR_CELLS * fraction)).padEnd(BAR_CELLS, "░");
    write(ERASE_LINE + `${printable(stage).padEnd(28)} ${bar} ${status}`.slice(0, columns - 1));
    this.#drawn = true;
  }

  /** Takes the bar off the screen, so that something else can be printed. */
  clear(): void {
    if (this.#drawn) this.#display.write(ERASE_LINE);
    this.#drawn = false;
  }
}
