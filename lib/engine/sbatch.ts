/** What is said to `sbatch`: the user's arguments, the arrays' indices and the jobs' scripts. */
import { InputError } from "../common/errors.ts";

/** The user's arguments of `sbatch`, with those taken out that must be merged with ours. */
export interface UserArguments {
  dependency?: string;
  clusters?: string;
  /** Whether they ask for memory. sbatch refuses `--mem` together with `--mem-per-cpu`. */
  memory: boolean;
  rest: string[];
}

/** Part of a batch, as one job array: its jobs' indices are `offset` + each task's number. */
export interface JobArray {
  offset: number;
  tasks: number[];
}

/** Each option's letter, and the shortest start of its name that sbatch takes for it. */
const MERGED = {
  "dependency": ["d", "dep"],
  "clusters": ["M", "clusters"],
  "array": ["a", "ar"],
  "job-name": ["J", "job"],
};

const REFUSED = {
  "array": "nearfar numbers the jobs. To limit how many run at once, give a throttle.",
  "job-name": "nearfar finds its jobs by their name. Label them with sbatch's --comment.",
};

/** Understands `--name=value`, `--name value`, `-nvalue` and `-n value`. */
export function sortArguments(words: string[]): UserArguments {
  const found: Record<string, string> = {}, rest: string[] = [];
  for (let i = 0; i < words.length; i++) {
    const [, long, short, value] = /^(?:--([\w-]+)=?|-(\w))([^]*)/.exec(words[i]) ?? [];
    const [name] = Object.entries(MERGED).find(([name, [letter, start]]) =>
      short === letter || (long?.startsWith(start) && name.startsWith(long))
    ) ?? [];
    if (name) {
      found[name] = (value || (words[++i] ?? "")).trim();
    } else rest.push(words[i]);
  }
  for (const [name, remedy] of Object.entries(REFUSED)) {
    if (name in found) throw new InputError(`sbatch's --${name} cannot be passed on.`, { remedy });
  }
  const memory = rest.some((word) => /^--mem($|=|-per-)/.test(word));
  return { dependency: found.dependency, clusters: found.clusters, memory, rest };
}

/**
 * The dependency of a job that follows the jobs `after`. Slurm cannot mix "any of" (?) with "all of" (,), so a user's
 * list of the first kind holds back the head of the chain, and the rest wait for that.
 */
export function joinDependencies(after: string[], user?: string): string | undefined {
  if (after.length === 0) return user;
  const chain = `afterany:${after.join(":")}`;
  return user && !user.includes("?") ? `${chain},${user}` : chain;
}

/** Splits rising indices into arrays whose task numbers are all below `limit`. */
export function splitArrays(indices: number[], limit: number): JobArray[] {
  const pages = Map.groupBy(indices, (index) => limit * Math.floor(index / limit));
  return Array.from(pages, ([offset, members]) => ({ offset, tasks: members.map((index) => index - offset) }));
}

/** Rising numbers as "0-5,7", since Slurm limits the length of the list too. */
export function asRanges(tasks: number[]): string {
  const runs = Map.groupBy(tasks, (task, i) => task - i).values();
  return Array.from(runs, (run) => run.length > 1 ? `${run[0]}-${run.at(-1)}` : run[0]).join(",");
}

/** `word` as one word of a POSIX shell, whatever it holds. */
export function shellWord(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
