import { join } from "node:path";
import { ROOT } from "../support/cli.ts";
import { runScript } from "../support/scripts.ts";
import { workedExample } from "../support/worked_example.ts";

// The script asserts its own results.
Deno.test("a script and a basis of release 0.1 still work", async () => {
  using folder = await workedExample();
  folder.write("format-1.basis", Deno.readFileSync(join(ROOT, "fixtures", "format-1.basis")));
  await runScript(folder, Deno.readTextFileSync(join(ROOT, "fixtures", "release-0.1.ts")));
});
