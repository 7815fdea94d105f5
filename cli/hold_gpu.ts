/** The program that holds the GPU for a `HostedDevice`. It ends when its standard input closes. */
import { framed, Inbox, type Reply, type Request } from "../lib/integrals/webgpu/channel.ts";
import type { Submission } from "../lib/integrals/webgpu/device.ts";
import { LocalDevice } from "../lib/integrals/webgpu/local_device.ts";

const runtimeBytes = Deno.memoryUsage().rss;

function reply(message: Omit<Reply, "memory">, payload?: Uint8Array): void {
  for (const piece of framed({ ...message, memory: Deno.memoryUsage().rss - runtimeBytes }, payload)) {
    for (let done = 0; done < piece.length;) done += Deno.stdout.writeSync(piece.subarray(done));
  }
}

function run(device: LocalDevice, id: number, submission: Submission): void {
  device.run(submission, ({ buffer }) => reply({ id }, new Uint8Array(buffer)))
    .catch((error: Error) => reply({ id, failure: error.message }));
}

async function serve(device: LocalDevice): Promise<never> {
  const inbox = new Inbox<Request>(Deno.stdin.readable);
  while (true) {
    const { message } = await inbox.next().catch(() => Deno.exit());
    if (message.call === "hold") device.hold(message.id, message.data);
    else if (message.call === "release") device.release(message.id);
    else if (message.call === "trim") device.trim();
    else run(device, message.id, message.submission);
  }
}

// A terminal sends Ctrl-C here too, and the command may still have a file to finish.
Deno.addSignalListener("SIGINT", () => {});

try {
  const device = await LocalDevice.open();
  reply({ id: 0, adapter: device?.adapter });
  if (device) await serve(device);
} catch (error) {
  reply({ id: 0, failure: (error as Error).message });
  Deno.exit(1);
}
