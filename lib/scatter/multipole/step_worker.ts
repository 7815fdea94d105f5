import { type Step, Steps, type Workspace } from "./steps.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

let steps: Steps;

/** The first message is the workspace. Each later one is a step, and the count of its tasks that have been taken. */
scope.onmessage = ({ data }: MessageEvent<Workspace | { step: Step; taken: Int32Array }>): void => {
  if ("levels" in data) steps = new Steps(data);
  else {
    const tasks = steps.tasks(data.step);
    for (let task; (task = tasks[Atomics.add(data.taken, 0, 1)]);) task();
  }
  scope.postMessage(null);
};
