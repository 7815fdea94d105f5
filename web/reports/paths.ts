/** A report goes to people who should not learn how its author's disk is laid out. */

const ABSOLUTE = /^(?:[A-Za-z]:)?[\\/]/;
/** The folders of an absolute path that stands in a sentence. */
const FOLDERS = /(?<=^|[\s"'(=])(?:[A-Za-z]:\\(?:[^\s\\]+\\)*|\/(?:[^\s/]+\/)+)(?=[^\s\\/])/g;

/**
 * What cuts each absolute path in a text down to its file's name. The `known` paths may hold spaces, and keep as many
 * folders as tell them apart.
 */
export function folderRemover(known: string[]): (text: string) => string {
  const paths = [...new Set(known.filter((path) => ABSOLUTE.test(path)))].sort((a, b) => b.length - a.length);
  const endings = paths.map((path) => [path, shortestEnding(path, paths)]);
  return (text) => endings.reduce((text, [path, ending]) => text.split(path).join(ending), text).replace(FOLDERS, "");
}

function shortestEnding(path: string, paths: string[]): string {
  const ending = (of: string, count: number): string => of.split(/[\\/]/).filter(Boolean).slice(-count).join("/");
  let count = 1;
  while (count < path.length && paths.some((other) => other !== path && ending(other, count) === ending(path, count))) {
    count++;
  }
  return ending(path, count);
}
