import { Command, Option } from "commander";
import { InputError } from "../../lib/common/errors.ts";

/** The flag that every command takes. */
export interface CommonFlags {
  json?: boolean;
}

/** What `--help` says of a command, and what it accepts. */
export interface CommandSpec {
  name: string;
  summary: string;
  /** Such as `{ "<case>": "the case file" }`. */
  operands?: Record<string, string>;
  options: Option[];
  /** Whole command lines. */
  examples: string[];
}

/** A command with its options, `--json` and examples. */
export function defineCommand({ name, summary, operands = {}, options, examples }: CommandSpec): Command {
  const command = new Command(name).description(summary);
  for (const [operand, meaning] of Object.entries(operands)) command.argument(operand, meaning);
  for (const option of options) command.addOption(option);
  refuseRepeats(command);
  command.option("--json", "print one JSON object, and nothing else, on standard output");
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}

/** An option that may be given many times. Its value is what `parse` makes of all the words, and by default their list. */
export class RepeatedOption extends Option {
  constructor(flags: string, description: string, parse = (words: string[]): unknown => words) {
    super(flags, `${description}; may be repeated`);
    const words: string[] = [];
    this.argParser((word: string) => {
      words.push(word);
      return naming(this.long!, () => parse([...words]));
    });
  }
}

/** Commander would keep the last of two values, and drop the first. */
function refuseRepeats(command: Command): void {
  for (const option of command.options.filter(({ required, variadic }) => required && !variadic)) {
    if (option instanceof RepeatedOption) continue;
    let given = false;
    command.on(`option:${option.name()}`, () => {
      if (given) throw new InputError(`${option.long} is given twice.`, { remedy: "Give it once." });
      given = true;
    });
  }
}

/** An option, whose text `parse` turns into its value. The errors of `parse` are given the option's name. */
export function option(flags: string, description: string, parse?: (text: string) => unknown): Option {
  const made = new Option(flags, description);
  // Commander would take --no-phase for a --phase that is on by default, and list that among the options given.
  made.negate = false;
  return parse ? made.argParser((text: string) => naming(made.long!, () => parse(text))) : made;
}

/** Runs `work`, and blames the flag for any bad input. */
export function naming<Value>(flag: string, work: () => Value): Value {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new InputError(`${flag}: ${cause.problem}`, { remedy: cause.remedy, cause });
  }
}

/** The flags under the names that were typed, for a report to list. */
export function typedFlags(flags: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).map(([name, value]) => [flagName(name), value]));
}

/** A message of the library, with a flag wherever it says "the option `name`". A reader's `radius` is the scan's. */
export function withFlags(message: string): string {
  return message.replace(/[Tt]he\s+option\s+`(\w+)`/g, (_, name) => flagName(name === "radius" ? "scanRadius" : name));
}

function flagName(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
