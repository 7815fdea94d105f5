/** Sends a worker a message, and gives its reply. */
export function ask<Reply>(worker: Worker, message: unknown): Promise<Reply> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => resolve(data);
    worker.onerror = (event: ErrorEvent): void => {
      event.preventDefault();
      worker.terminate();
      reject(new Error(`A worker failed: ${event.message}`));
    };
    worker.postMessage(message);
  });
}
