/** A driver resets a GPU whose command buffer runs for 2 s. This is the time that one should take, in seconds. */
const AIM = 0.25;

/**
 * How much work one command buffer of a shader may hold. Adapters differ a thousandfold in speed, so the first holds
 * the least that work can be cut into, and the rest are sized from the times that were taken.
 */
export class Pace {
  #budget: number;

  /** A `software` adapter has no watchdog, and always takes the `most`. */
  constructor(readonly most: number, readonly software: boolean) {
    this.#budget = software ? most : 0;
  }

  /** In the unit of `most`. */
  get budget(): number {
    return this.#budget;
  }

  /** Takes note of the time that some work took. */
  record(work: number, seconds: number): void {
    if (this.software) return;
    const fits = Math.min(this.most, work * AIM / seconds);
    // The time of a small submission is nearly all waiting, so a quick one is no reason to slow down.
    this.#budget = seconds > AIM ? fits : Math.max(this.#budget, fits);
  }
}
