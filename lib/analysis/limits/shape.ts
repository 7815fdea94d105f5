/** What is wrong with the keys of a laboratory's TOML file, in words. */
import type { z } from "zod";
import { nearestWord } from "../../common/nearest.ts";
import { quote } from "../../formats/text.ts";
import { type Locate, refuse } from "./check.ts";

/** The schemas of a file and of its tables, and the remedy for each key that people put in a table by mistake. */
interface Shapes {
  file: z.ZodObject;
  tables: Record<string, z.ZodObject>;
  misplaced: Record<string, string>;
}

export function refuseShape(issues: z.core.$ZodIssue[], locate: Locate, { file, tables, misplaced }: Shapes): never {
  // A misspelt key is also a missing one, and the spelling is the better clue.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const [table, key = table] = issue.path.filter((part) => typeof part === "string");
  if (issue.code !== "unrecognized_keys") {
    const problem = `\`${key}\` ${issue.input === undefined ? "is missing" : "is not valid"}.`;
    return locate(issue.path, () => refuse(problem, `It must be ${issue.message}.`));
  }

  const [unknown] = issue.keys, known = Object.keys((tables[table] ?? file).shape);
  const remedy = Object.hasOwn(misplaced, unknown)
    ? misplaced[unknown]
    : `Did you mean "${nearestWord(unknown, known)}"? The keys here are ${known.join(", ")}.`;
  return locate([...issue.path, unknown], () => refuse(`Unknown key ${quote(unknown)}.`, remedy));
}
