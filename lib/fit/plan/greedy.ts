/** Chooses, one at a time, the group of readings that the earlier ones predict worst. */
import { Matrix } from "../../linalg/matrix.ts";
import { type Channel, explain } from "./channel.ts";

/** Variances are followed closely for this many readings, and brought up to date for the rest now and then. */
const SHORTLIST = 1024;
/** The shortlist is redrawn when its best falls this far below what an outsider might still offer. */
const SLACK = 0.9;

/** Yields indices into `groups`, best first. The beliefs include a group by the time that it is yielded. */
export async function* chooseGroups(channels: Channel[], groups: number[][]): AsyncGenerator<number> {
  const open = new Set(groups.keys());
  while (open.size > 0) {
    const ranked = [...open].map((group) => ({ group, worth: worth(channels, groups[group]) }))
      .sort((a, b) => b.worth - a.worth);
    const listed = ranked.slice(0, Math.ceil(SHORTLIST / groups[0].length)).map(({ group }) => group);
    const bar = SLACK * (ranked[listed.length]?.worth ?? 0), readings = listed.flatMap((group) => groups[group]);
    let next = 0;
    const shortlist = new Map(listed.map((group) => [group, groups[group].map(() => next++)]));
    const close = channels.map(({ belief, design, variances }) => ({
      belief,
      design: design.selectRows(readings),
      variances: Float64Array.from(readings, (i) => variances[i]),
      learnt: [] as Matrix[],
    }));
    while (shortlist.size > 0) {
      const best = [...shortlist].map(([group, rows]) => ({ group, rows, worth: worth(close, rows) }))
        .reduce((a, b) => b.worth > a.worth ? b : a);
      if (best.worth < bar) break;
      for (const channel of close) {
        channel.learnt.push(await channel.belief.update(channel.design.selectRows(best.rows)));
        await explain(channel, channel.learnt.at(-1)!);
      }
      shortlist.delete(best.group);
      open.delete(best.group);
      yield best.group;
    }
    for (const [i, channel] of channels.entries()) await explain(channel, sideBySide(close[i].learnt));
  }
}

/** A reading's variance in units of the noise, as a mean over the readings and the channels. */
function worth(channels: Channel[], readings: number[]): number {
  let sum = 0;
  for (const { belief, variances } of channels) {
    for (const i of readings) sum += Math.max(0, variances[i]) / belief.noise;
  }
  return sum / (channels.length * readings.length);
}

function sideBySide(blocks: Matrix[]): Matrix {
  const joined = Matrix.zeros(blocks[0].rows, blocks.reduce((sum, { cols }) => sum + cols, 0));
  blocks.reduce((first, block) => first + joined.columnRange(first, block.cols).assign(block).cols, 0);
  return joined;
}
