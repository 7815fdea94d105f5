/**
 * The container of basis and source files: a JSON header and named arrays, with a checksum over both.
 *
 * Little-endian throughout: the 8 magic bytes, the format version and the header's length as 32-bit integers, the
 * header, each array on a multiple of 8 bytes, and the SHA-256 of everything before it.
 */
import { createHash } from "node:crypto";
import { z } from "zod";
import { InputError } from "../common/errors.ts";
import { explain, readHead, readInput } from "../common/files.ts";
import { noteUnheldInput } from "../common/provenance.ts";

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
  const chunks = [...opening(format, version, { ...header, sections }), ...Object.values(arrays)].flatMap(padded);
  return [...chunks, checksum(chunks)];
}

function opening({ magic }: Format, version: number, header: object): Section[] {
  const text = new TextEncoder().encode(JSON.stringify(header));
  return [new TextEncoder().encode(magic), Uint32Array.of(version, text.length), text];
}

function padded({ buffer, byteOffset, byteLength }: Section): Uint8Array[] {
  return [new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(aligned(byteLength) - byteLength)];
}

/**
 * The bytes of a container whose sections are whole files, which are read one at a time. Each file has a checksum of
 * its own, and a first section holds the header's, so that a reader can trust a part without reading the rest.
 */
export async function* packArchive(
  format: Format,
  header: object,
  files: Map<string, string>,
  version: number,
): AsyncGenerator<Uint8Array> {
  const sections = [{ name: "checksum", type: "u8", bytes: CHECKSUM }], whole = createHash("sha256");
  for (const [name, path] of files) sections.push({ name, type: "u8", bytes: (await Deno.stat(path)).size });
  const start = opening(format, version, { ...header, sections }).flatMap(padded);
  const counted = (chunks: Uint8Array[]): Uint8Array[] => chunks.filter((chunk) => whole.update(chunk));

  yield* counted([...start, checksum(start)]);
  for (const path of files.values()) yield* counted(padded(await Deno.readFile(path)));
  yield whole.digest();
}

/** What `packArchive` wrote. No file is held open between reads. */
export interface Archive extends Pick<Contents, "header" | "damaged"> {
  read(name: string): Promise<Uint8Array>;
}

/** Reads and checks the header alone. */
export async function openArchive(format: Format, path: string): Promise<Archive> {
  const damaged = damageOf(format, path), { size } = await Deno.stat(path);
  const read = async (start: number, length: number): Promise<Uint8Array> => {
    if (start + length > size) throw damaged("it is cut off");
    return await readRange(path, start, length);
  };

  const [version, length] = new Uint32Array((await read(0, PREAMBLE)).buffer, MAGIC, 2);
  checkVersion(format, version, path);
  const start = await read(0, PREAMBLE + aligned(length)), sum = checksum([start]);
  const isIntact = async (): Promise<boolean> =>
    (await read(start.length, CHECKSUM)).every((byte, i) => byte === sum[i]);
  if (!await isIntact()) throw damaged("its header's checksum is wrong");
  const { header, places } = layOut(start, length, size - CHECKSUM, damaged);

  await noteUnheldInput(path);
  return {
    header,
    damaged,
    async read(name): Promise<Uint8Array> {
      const place = places.get(name);
      if (!place) throw damaged(`"${name}" is missing`);
      if (await isIntact()) return await read(place.start, place.bytes);
      throw new InputError("The file changed while it was in use.", { file: path, remedy: "Run this again." });
    },
  };
}

async function readRange(path: string, start: number, length: number): Promise<Uint8Array> {
  try {
    using file = await Deno.open(path);
    await file.seek(start, Deno.SeekMode.Start);
    const bytes = new Uint8Array(length);
    // What is missing stays zero, and fails its checksum.
    for (let done = 0; done < length;) done += await file.read(bytes.subarray(done)) ?? length;
    return bytes;
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}

/** The format that the start of a file states, or 0 if it is not of this kind. */
export function versionOf(format: Format, head: Uint8Array): number {
  if (!hasMagic(format, head) || head.length < PREAMBLE) return 0;
  return new DataView(head.buffer, head.byteOffset).getUint32(MAGIC, true);
}

function damageOf({ noun, maker }: Format, file?: string): Contents["damaged"] {
  const remedy = `Copy it again, or make it again with ${maker}.`;
  return (why) => new InputError(`The ${noun} is damaged: ${why}.`, { file, remedy });
}

function checkVersion({ noun, version: newest }: Format, version: number, file?: string): void {
  if (version <= newest) return;
  throw new InputError(`The ${noun} has format ${version}, and this release reads up to ${newest}.`, {
    file,
    remedy: `Upgrade nearfar, or make the ${noun} again.`,
  });
}

type Places = Map<string, { type: string; start: number; bytes: number }>;

/** The header, of this `length`, and where each section lies. They must stop at `end`. */
function layOut(
  bytes: Uint8Array,
  length: number,
  end: number,
  damaged: Contents["damaged"],
): { header: unknown; places: Places } {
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
  if (next !== end) throw damaged("its sections do not fill it, so it was cut off or changed");
  return { header, places };
}

/** The bytes of a file for `unpackContainer`. Of a file of another kind, which may be huge, only the start is read. */
export async function readContainer(format: Format, path: string): Promise<Uint8Array> {
  const head = await readHead(path);
  return hasMagic(format, head) ? await readInput(path) : head;
}

/** Checks a file's bytes. The arrays share their storage. */
export function unpackContainer(format: Format, bytes: Uint8Array, file?: string): Contents {
  const { noun, maker } = format, damaged = damageOf(format, file);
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
  checkVersion(format, version, file);
  const { header, places } = layOut(bytes, length, end, damaged);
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
