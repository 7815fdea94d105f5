import process from "node:process";
import { createInterface } from "node:readline";
import { checkReply, REPLY_FORMS } from "../../lib/plan/reply.ts";
import { InputError, type NextPoint, type Reply } from "../../mod.ts";
import { print } from "./streams.ts";

const NOT_JSON = { problem: "This is not a reply, which is one line of JSON.", remedy: REPLY_FORMS };

/** The program at the other end of standard input and output. */
export function openClient(log: string): { read(next: NextPoint): Promise<Reply> } & Disposable {
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  let line = 0;
  return {
    async read(asked: NextPoint): Promise<Reply> {
      const { theta, phi, radius, frequencies, ports, estimatedError, measured } = asked;
      const next = { theta_deg: theta, phi_deg: phi, r_m: radius };
      const wanted = { frequencies_hz: frequencies, ports: ports.length > 0 ? ports : undefined };
      print(JSON.stringify({ next, ...wanted, estimated_error: estimatedError, samples: measured }));

      let text: string | undefined = "";
      for (; text?.trim() === ""; line++) text = (await lines.next()).value;
      const resume = `The ${measured} positions so far are in ${log}; the same command goes on from them.`;
      if (text === undefined) throw new InputError("The input ended before the scan did.", { remedy: resume });

      // The scan checks a reply too, but does not know its line.
      try {
        const reply = JSON.parse(text.trim());
        checkReply(reply, asked);
        return reply;
      } catch (cause) {
        const { problem, remedy } = cause instanceof InputError ? cause : NOT_JSON;
        throw new InputError(problem, { file: "standard input", line, remedy: `${remedy} ${resume}`, cause });
      }
    },
    [Symbol.dispose]: () => input.close(),
  };
}
