import { join, resolve } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import type { Context } from "./check.ts";

/** A context on the outside data in `shared`. Disposing of it removes its scratch folder. */
export async function openContext(shared: string): Promise<Context & AsyncDisposable> {
  const scratch = await Deno.makeTempDir({ prefix: "nearfar-checks-" });
  const basis = once(async (caseFile: string): Promise<Basis> => {
    const [{ buildBasis }, { readCase }] = await Promise.all([
      import("../lib/basis/build.ts"),
      import("../lib/formats/case.ts"),
    ]);
    return await buildBasis(await readCase(caseFile));
  });
  const sphere = once((args: string) => writeSphere(shared, join(scratch, `sphere${args.replaceAll(" ", "")}`), args));
  return {
    shared: resolve(shared),
    scratch,
    basis: (caseFile) => basis(resolve(shared, caseFile)),
    sphere: (unknowns, ...flags) => sphere([unknowns, ...flags].join(" ")),
    [Symbol.asyncDispose]: () => Deno.remove(scratch, { recursive: true }),
  };
}

async function writeSphere(shared: string, folder: string, size: string): Promise<string> {
  const args = [resolve(shared, "tools", "sphere_case.py"), folder, "--unknowns", ...size.split(" ")];
  const { success, stderr } = await new Deno.Command("python3", { args }).output();
  if (!success) throw new Error(`sphere_case.py failed: ${new TextDecoder().decode(stderr)}`);
  return folder;
}

function once<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}
