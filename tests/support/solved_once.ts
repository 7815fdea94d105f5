import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

/** Plain data that take long to make. The test files of one `./task test` share them; a file run alone makes its own. */
export function solvedOnce<T>(name: string, solve: () => Promise<T>): () => Promise<T> {
  const folder = Deno.env.get("NEARFAR_TEST_SOLVED");
  let result: Promise<T> | undefined;
  return () => result ??= folder ? shared(join(folder, name), solve) : solve();
}

async function shared<T>(path: string, solve: () => Promise<T>): Promise<T> {
  using file = await Deno.open(path, { create: true, write: true });
  await file.lock(true);
  if ((await file.stat()).size === 0) await Deno.writeFile(path, serialize(await solve()));
  return deserialize(await Deno.readFile(path));
}
