import type { Kernel, Radiation } from "../integrator.ts";
import { fillAll, radiateAll } from "./kernels.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

scope.onmessage = ({ data: job }: MessageEvent<Kernel | Radiation>): void => {
  const result = "tests" in job ? fillAll(job) : radiateAll(job);
  scope.postMessage(result, [result.buffer as ArrayBuffer]);
};
