/** The messages between a command and the process that holds its GPU, and their form in a pipe. */
import { deserialize, serialize } from "node:v8";
import type { Adapter, Submission } from "./device.ts";

/** A call of a `Device`. Only "run" has a reply. */
export type Request =
  | { call: "hold"; id: number; data: Float32Array<ArrayBuffer> }
  | { call: "release"; id: number }
  | { call: "trim" }
  | { call: "run"; id: number; submission: Submission };

/** The first, with the id 0, is of opening the device. The results of a submission follow its reply as they are. */
export interface Reply {
  id: number;
  adapter?: Adapter;
  failure?: string;
  /** The bytes that the driver and its buffers take. */
  memory: number;
}

/** Starts every message, so that whatever a driver prints is not taken for one. */
const MARK = 0x4e464750;

/** The pieces to write for a message: the mark and two lengths, the message in V8's serial form, and the payload. */
export function framed(message: Request | Reply, payload: Uint8Array = new Uint8Array()): Uint8Array[] {
  const body = serialize(message);
  const head = new Uint8Array(Uint32Array.of(MARK, body.length, payload.length).buffer);
  return [head, body, payload].filter(({ length }) => length > 0);
}

/** Reads what `framed` gave. */
export class Inbox<Message> {
  readonly #reader: ReadableStreamBYOBReader;
  /** Messages and payloads reuse these, since fresh memory is slow to touch and to collect. */
  #spaces = { body: new ArrayBuffer(0), payload: new ArrayBuffer(0) };

  constructor(stream: ReadableStream<Uint8Array>) {
    this.#reader = stream.getReader({ mode: "byob" });
  }

  /** The payload, and any arrays of the message, are good until the next call. It throws when the pipe has closed. */
  async next(): Promise<{ message: Message; payload: Uint8Array }> {
    const [mark, bodyBytes, payloadBytes] = new Uint32Array((await this.#fill(new Uint8Array(12))).buffer);
    if (mark !== MARK) throw new Error("The pipe holds something that is not a message.");
    const message = deserialize(await this.#read("body", bodyBytes));
    return { message, payload: await this.#read("payload", payloadBytes) };
  }

  /** Lets go of the space. */
  trim(): void {
    this.#spaces = { body: new ArrayBuffer(0), payload: new ArrayBuffer(0) };
  }

  async #read(part: "body" | "payload", length: number): Promise<Uint8Array> {
    const space = this.#spaces[part].byteLength < length ? new ArrayBuffer(length) : this.#spaces[part];
    const bytes = await this.#fill(new Uint8Array(space, 0, length));
    this.#spaces[part] = bytes.buffer;
    return bytes;
  }

  async #fill(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
    const min = bytes.length;
    if (min === 0) return bytes;
    const { value } = await this.#reader.read(bytes, { min });
    if (value?.length !== min) throw new Deno.errors.UnexpectedEof();
    return value;
  }
}
