/** The regions that a job or a specification names. */
import { InputError } from "../common/errors.ts";
import { asRegion, checkRegion, type Region, type RegionLike, regionName } from "../pattern/region.ts";
import type { Specification } from "./limits/types.ts";

/** Options whose `region` may be text, and may be several. */
export type WithRegions<Options> = Omit<Options, "region"> & { region?: RegionLike | RegionLike[] };

/**
 * The region that matters most, and all that have a name. The first is the one without a name, or else the
 * specification's, or else the first given. Of several, one without a name takes its angles for one.
 */
export function regionsOf(
  { region, regions = [], limits }: WithRegions<{ regions?: Region[]; limits?: Specification }>,
): { region: Region | undefined; regions: Region[] | undefined } {
  const given = [region].flat().flatMap((each) => asRegion(each) ?? []), specified = asRegion(limits?.region);
  const plain = given.find(({ name }) => name === undefined);
  if (plain && specified && regionName(plain) !== regionName(specified)) {
    throw new InputError(`The specification is for ${regionName(specified)}, not for ${regionName(plain)}.`, {
      file: limits!.file,
      remedy: "Give the region in one place, or give it a name.",
    });
  }

  const spelt = ({ theta, phi }: Region): string => [theta, phi].flatMap((range) => range?.join(":") ?? []).join();
  const all = [
    ...given.map((each) => given.length > 1 ? { ...each, name: each.name ?? spelt(each) } : each),
    ...regions,
    ...Object.entries(limits?.regions ?? {}).map(([name, each]) => checkRegion({ ...asRegion(each)!, name })),
  ];
  const named = [...Map.groupBy(all.filter(({ name }) => name !== undefined), ({ name }) => name).values()];
  for (const [first, ...others] of named) {
    const other = others.find((each) => regionName(each) !== regionName(first));
    if (!other) continue;
    throw new InputError(`The region "${first.name}" is both ${regionName(first)} and ${regionName(other)}.`, {
      remedy: "Give each region a name of its own.",
    });
  }
  return {
    region: plain ?? specified ?? given[0],
    regions: named.length > 0 ? named.map(([first]) => first) : undefined,
  };
}

/** For work that has one aim, such as a plan or a ranking. `where` ends the message. */
export function loneRegion(region: RegionLike | RegionLike[] | undefined, where: string): RegionLike | undefined {
  const [first, second] = [region].flat();
  if (second === undefined) return first;
  throw new InputError(`Only one region has a meaning ${where}.`, { remedy: "Give the option `region` once." });
}
