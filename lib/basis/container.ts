/**
 * The container of basis and source files: a JSON header and named arrays, with a checksum over both.
 *
 * Little-endian throughout: the 8 magic bytes, the format version and the header's length as 32-bit integers, the
 * header, each array on a multiple of 8 bytes, and the SHA-256 of everything before it.
 */
import { createHash } from "node:crypto";
import { z } from "zod";
import { InputError } from "../common/errors.ts";
import { readHead, readInput } from "../common/files.ts";

/** A kind of file. */
export interface Format {
  /** What messages call it. */
  noun: string;
  /** Its first 8 bytes. */
  magic: string;
  /** The newest. It is raised only by a change that an older release would misread, not for new sections and keys. */
  version: number;
  /** The command that writes it. */
  maker: string;
}

const MAGIC = 8;
const PREAMBLE = 16;
const CHECKSUM = 32;

const ARRAYS = { u8: Uint8Array, u32: Uint32Array, f32: Float32Array, f64: Float64Array };

type ArrayType = keyof typeof ARRAYS;

export type Section = Uint8Array | Uint32Array | Float32Array | Float64Array;

const Directory = z.object({
  sections: z.array(z.object({ name: z.string(), type: z.string(), bytes: z.int().nonnegative() })),
});

/** What a container holds. `section` throws unless the array is there, with that type and any length given. */
export interface Contents {
  header: unknown;
  has(name: string): boolean;
  /** The error for a file that cannot be trusted. */
  damaged(why: string): InputError;
  section<T extends ArrayType>(name: string, type: T, length?: number): InstanceType<typeof ARRAYS[T]>;
}

const aligned = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** Whether bytes start as a file of this kind does. */
export function hasMagic({ magic }: Format, bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC)) === magic;
}

function checksum(chunks: Uint8Array[]): Uint8Array {
  return chunks.reduce((hash, chunk) => hash.update(chunk), createHash("sha256")).digest();
}

/** The file's bytes, in pieces. `version` is the oldest that holds them. */
export function packContainer(
  format: Format,
  header: object,
  arrays: Record<string, Section>,
  version = 1,
): Uint8Array[] {
  const sections = Object.entries(arrays).map(([name, array]) => {
    const type = Object.entries(ARRAYS).find(([, type]) => array instanceof type)![0];
    return { name, type, bytes: array.byteLength };
  });
  const magic = new TextEncoder().encode(format.magic);
  const text = new TextEncoder().encode(JSON.stringify({ ...header, sections }));
  const chunks = [magic, Uint32Array.of(version, text.length), text, ...Object.values(arrays)].flatMap((
    array,
  ) => [
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    new Uint8Array(aligned(array.byteLength) - array.byteLength),
  ]);
  return [...chunks, checksum(chunks)];
}

/** The bytes of a file for `unpackContainer`. Of a file of another kind, which may be huge, only the start is read. */
export async function readContainer(format: Format, path: string): Promise<Uint8Array> {
  const head = await readHead(path);
  return hasMagic(format, head) ? await readInput(path) : head;
}

/** Checks a file's bytes. The arrays share their storage. */
export function unpackContainer(format: Format, bytes: Uint8Array, file?: string): Contents {
  const { noun, maker } = format;
  const damaged = (why: string): InputError =>
    new InputError(`The ${noun} is damaged: ${why}.`, {
      file,
      remedy: `Copy it again, or make it again with ${maker}.`,
    });
  if (!hasMagic(format, bytes)) {
    throw new InputError(`This is not a ${noun} file, or its start is damaged.`, {
      file,
      remedy: `Make one with ${maker}.`,
    });
  }
  if (bytes.length < PREAMBLE + CHECKSUM) throw damaged("it is cut off");
  if (bytes.byteOffset % 8 !== 0) bytes = new Uint8Array(bytes);
  const buffer = bytes.buffer as ArrayBuffer, end = bytes.length - CHECKSUM;
  if (!checksum([bytes.subarray(0, end)]).every((byte, i) => byte === bytes[end + i])) {
    throw damaged("its checksum is wrong, so it was cut off or changed");
  }
  const [version, length] = new Uint32Array(buffer, bytes.byteOffset + MAGIC, 2);
  if (version > format.version) {
    throw new InputError(`The ${noun} has format ${version}, and this release reads up to ${format.version}.`, {
      file,
      remedy: `Upgrade nearfar, or make the ${noun} again.`,
    });
  }
  let header: unknown, directory: z.infer<typeof Directory>;
  try {
    header = JSON.parse(new TextDecoder().decode(bytes.subarray(PREAMBLE, PREAMBLE + length)));
    directory = Directory.parse(header);
  } catch {
    throw damaged("its header cannot be read");
  }
  let next = PREAMBLE + aligned(length);
  const places = new Map(directory.sections.map((entry) => {
    const start = next;
    next += aligned(entry.bytes);
    return [entry.name, { ...entry, start }];
  }));
  if (next !== end) throw damaged("its sections do not fill it");
  return {
    header,
    damaged,
    has: (name) => places.has(name),
    section<T extends ArrayType>(name: string, type: T, length?: number): InstanceType<typeof ARRAYS[T]> {
      const place = places.get(name), count = (place?.bytes ?? NaN) / ARRAYS[type].BYTES_PER_ELEMENT;
      if (place?.type !== type || count !== (length ?? Math.floor(count))) {
        throw damaged(`"${name}" is wrong or missing`);
      }
      return new ARRAYS[type](buffer, bytes.byteOffset + place.start, count) as InstanceType<typeof ARRAYS[T]>;
    },
  };
}
