/** Which of a folder's files make the scan, in which order, and what else is or is not there. */
import { join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { explain } from "../../common/files.ts";
import { counted } from "../../common/wording.ts";
import { missingNames, placeOf } from "./folder_gaps.ts";
import { NamePattern, numberInName, type Slot } from "./folder_names.ts";
import { isFolder } from "./layout.ts";

/** A file of the scan. */
export interface Member {
  /** From the folder. */
  name: string;
  /** What the name has in each slot of the pattern. */
  texts: string[];
}

const MOST_NAMED = 20;

const natural = new Intl.Collator("en", { numeric: true });

/** The files that are named by `names`, sorted by its fields from the first. The notes name the strays and the holes. */
export async function listFolder(
  folder: string,
  names: string | undefined,
): Promise<{ slots: Slot[]; members: Member[]; notes: string[] }> {
  const pattern = names === undefined ? undefined : new NamePattern(names);
  const all = (await namesUnder(folder, pattern?.depth ?? 0)).sort(natural.compare);
  const matches = all.flatMap((name): Member[] => {
    const texts = pattern?.match(name);
    return texts ? [{ name, texts }] : [];
  });
  if (!pattern || !matches.length) {
    const problem = pattern ? `No file in the folder is named like ${listed([pattern.text])}.` : "This is a folder.";
    throw new InputError(`${problem} It holds ${all.length ? listed(all, 4) : "nothing"}.`, {
      file: folder,
      remedy: 'Say how its Touchstone files are named with the option `names`, as in "cut_{theta_deg}deg.s2p".',
    });
  }

  const { slots } = pattern;
  const members = withoutLonePorts(matches, slots);
  checkDistinct(members, slots, folder);
  const order = (a: string, b: string, i: number): number =>
    slots[i].isNumber ? numberInName(a) - numberInName(b) : natural.compare(a, b);
  members.sort((a, b) => a.texts.reduce((found, text, i) => found || order(text, b.texts[i], i), 0));

  const used = new Set(members.map(({ name }) => name));
  const strays = all.filter((name) => !used.has(name));
  const missing = missingNames(pattern, members.map(({ texts }) => texts));
  const notes = [
    strays.length && `Left out ${counted(strays.length, "file")} not named like the others: ${listed(strays)}.`,
    missing.length && `The scan has a hole where ${listed(missing)} should be.`,
  ];
  return { slots, members, notes: notes.filter((note) => typeof note === "string") };
}

/** Names of files for a message, each whole. */
export function listed(names: string[], most = MOST_NAMED): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).map((name) => `"${name.replace(/\p{C}/gu, " ")}"`).join(", ") + rest;
}

async function namesUnder(folder: string, depth: number): Promise<string[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch((cause) => {
    throw explain(cause, folder, "read");
  });

  const names: string[][] = [];
  for (const { name, isDirectory, isSymlink } of entries) {
    const path = join(folder, name);
    const isEntered = depth > 0 && (isDirectory || (isSymlink && await isFolder(path)));
    names.push(isEntered ? (await namesUnder(path, depth - 1)).map((inner) => `${name}/${inner}`) : [name]);
  }
  return names.flat();
}

/** Any text will do for a port, so a copy such as "A (1)" is told by being the only file of its port. */
function withoutLonePorts(members: Member[], slots: Slot[]): Member[] {
  const slot = slots.findIndex(({ key }) => key === "port");
  const ports = [...Map.groupBy(members, ({ texts }) => texts[slot]).values()];
  return ports.some(({ length }) => length > 3) ? ports.filter(({ length }) => length > 1).flat() : members;
}

function checkDistinct(members: Member[], slots: Slot[], folder: string): void {
  const places = Map.groupBy(members, ({ texts }) => placeOf(slots, texts));
  const twins = places.values().find(({ length }) => length > 1);
  if (!twins) return;
  throw new InputError(`${listed(twins.map(({ name }) => name))} are named for the same position.`, {
    file: folder,
    remedy: "Keep one of them in the folder.",
  });
}
