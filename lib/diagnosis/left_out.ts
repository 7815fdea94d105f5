/** What was left out, such as "strays 1 and 3". */
export function leftOutName(which: "all" | readonly number[]): string {
  if (which === "all") return "all that the model lacks";
  return `stray${which.length > 1 ? "s" : ""} ${new Intl.ListFormat("en-GB").format(which.map(String))}`;
}
