import { joinLibrary } from "../../../ffi/library.ts";
import { type Step, Steps, type Workspace } from "./steps.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

let steps: Steps;

/** The first message sets the worker up. Each later one is a step, and the count of its tasks that have been taken. */
type Message = { workspace: Workspace; blas: string } | { step: Step; taken: Int32Array };

scope.onmessage = ({ data }: MessageEvent<Message>): void => {
  if ("workspace" in data) {
    joinLibrary(data.blas);
    steps = new Steps(data.workspace);
  } else {
    const tasks = steps.tasks(data.step);
    for (let task; (task = tasks[Atomics.add(data.taken, 0, 1)]);) task();
  }
  scope.postMessage(null);
};
