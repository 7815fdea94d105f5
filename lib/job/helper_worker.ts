/** A worker that transforms some of a band's frequencies, keeps the results, and answers for them. */
import { joinLibrary } from "../../ffi/library.ts";
import { analyseQuietly } from "../analysis/analyse.ts";
import type { Points } from "../pattern/field.ts";
import type { Transformation } from "../transform/result.ts";
import { type PortScan, transformPort } from "../transform/transform.ts";
import { type Call, plainPart, type Reply } from "./helper_calls.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const results = new Map<number, Transformation>();

async function valueOf({ key, method, given }: Call, options: object): Promise<unknown> {
  if (method === "transform") {
    results.set(key, await transformPort(given as PortScan, options));
    return plainPart(results.get(key)!);
  }
  const result = results.get(key)!, points = given as Points;
  if (method === "analyse") return await analyseQuietly(result, options);
  if (method === "errorsAt") return await result.errorsAt!(points, options);

  // The caller has the points already.
  const field = Object.entries(await result.fieldAt(points, options));
  return Object.fromEntries(
    field.filter(([name, part]) => part === undefined || part !== points[name as keyof Points]),
  );
}

function answer(call: Call): Promise<Reply> {
  const warnings: string[] = [], onWarning = (text: string): number => warnings.push(text);
  return valueOf(call, { ...call.options, onWarning }).then((value) => ({ value, warnings }), () => undefined);
}

scope.onmessage = async ({ data }: MessageEvent<{ blas: string; calls: Call[] }>): Promise<void> => {
  joinLibrary(data.blas);
  scope.postMessage(await Array.fromAsync(data.calls, answer));
};
