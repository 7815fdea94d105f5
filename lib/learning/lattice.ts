/** The search of the space round a model for sources that the residual leans towards. */
import { wavelength } from "../common/constants.ts";
import { once } from "../common/once.ts";
import { distance, type Vector, vectorAt } from "../common/vector.ts";
import { insideBox } from "../geometry/clearance.ts";
import { compactGroups } from "../geometry/clusters.ts";
import { type Gain, screen } from "../inference/candidates.ts";
import type { Posterior } from "../inference/posterior.ts";
import type { Block } from "../inference/prior.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { gather } from "../pattern/select.ts";
import { latticeSites } from "./sites.ts";
import type { View } from "./view.ts";

/** What a patch of sites would add to the evidence with one variance, and what each of its sites would add alone. */
export interface PatchGain extends Gain {
  index: number;
  positions: Float64Array;
  sites: (Gain & { position: Vector })[];
}

/** In wavelengths. */
const PATCH_WIDTH = 2.2;
/** As many entries of the patches' columns as fill 320 MB are kept, for later searches and other ports. */
const KEPT_ENTRIES = 4e7;

export class Lattice {
  readonly #patches: () => Float64Array[];
  readonly #kept = new Map<number, Matrix>();
  #room = KEPT_ENTRIES;

  /** With `like`, it has the same sites as that. */
  constructor(readonly view: View, like?: Lattice) {
    this.#patches = like ? like.#patches : once(() => {
      const { model } = view.basis;
      const sites = latticeSites(model, view.inModel);
      return compactGroups(sites, PATCH_WIDTH * wavelength(model.frequency)).map((some) => gather(sites, [...some], 3));
    });
  }

  get siteCount(): number {
    return this.#patches().reduce((sum, { length }) => sum + length / 3, 0);
  }

  /** Whether a stray may be at a point: about as near to a site as the sites are to one another, and in no box. */
  holds(point: Vector): boolean {
    const { boxes, ground, frequency } = this.view.basis.model;
    const near = (sites: Float64Array): boolean =>
      sites.some((_, at) => at % 3 === 0 && distance(point, vectorAt(sites, at / 3)) < wavelength(frequency) / 2);
    return point[2] > (ground?.z ?? -Infinity) && !boxes.some((box) => insideBox(box)(point)) &&
      this.#patches().some(near);
  }

  /** The gains of all the patches, the best first. After an `earlier` search, of as many of its best as fit in memory. */
  async search<B extends Block>(posterior: Posterior<B>, earlier?: PatchGain[]): Promise<PatchGain[]> {
    const patches = this.#patches();
    const entriesOf = (index: number): number => 2 * patches[index].length * posterior.readings.rows;
    let entries = 0;
    const chosen = earlier?.map(({ index }) => index).filter((index) => (entries += entriesOf(index)) <= KEPT_ENTRIES);
    if (chosen) this.#keepOnly(new Set(chosen), entriesOf);

    const gains: PatchGain[] = [];
    for (const index of chosen ?? patches.keys()) {
      const positions = patches[index];
      const columns = this.#kept.get(index) ?? await this.view.dipoles(positions);
      const [[whole], sites] = await screen(posterior, columns, [columns.cols], Array(positions.length / 3).fill(6));
      gains.push({
        ...whole,
        index,
        positions,
        sites: sites.map((gain, i) => ({ ...gain, position: vectorAt(positions, i) })),
      });
      if (this.#kept.has(index)) continue;
      if ((this.#room -= entriesOf(index)) >= 0) this.#kept.set(index, columns);
      else columns[Symbol.dispose]();
    }
    return gains.sort((a, b) => b.gain - a.gain);
  }

  #keepOnly(wanted: Set<number>, entriesOf: (index: number) => number): void {
    for (const [index, columns] of [...this.#kept].filter(([index]) => !wanted.has(index))) {
      columns[Symbol.dispose]();
      this.#kept.delete(index);
      this.#room += entriesOf(index);
    }
  }
}
