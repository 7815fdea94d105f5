/** A port's name in the title or a comment of a format that has no place of its own for it. */

const LABEL = /, Port: ("(?:[^"\\\p{Cc}]|\\["\\bfnrt]|\\u[\da-f]{4})*")$/u;

/** The words that end a title. */
export function portLabel(port: string | undefined): string {
  return port === undefined ? "" : `, Port: ${JSON.stringify(port)}`;
}

/** The port that a title names, and the rest of the title. */
export function splitPortLabel(title: string): { port?: string; rest: string } {
  const match = LABEL.exec(title);
  return match ? { port: JSON.parse(match[1]), rest: title.slice(0, match.index) } : { rest: title };
}
