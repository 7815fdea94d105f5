/** HDF5, and so MATLAB 7.3, through the HDF Group's own library. It works in memory, and opens no file itself. */
import { Dataset, dtype_to_metadata, File, Group, ready, type Reference } from "h5wasm";
import { InputError } from "../../common/errors.ts";
import { quote } from "../text.ts";
import {
  checkArrayBytes,
  columnStridesOf,
  damaged,
  type Entries,
  interleaved,
  type NamedArray,
  otherArray,
  rearranged,
  sizeOf,
  textEntries,
  textsOf,
} from "./array.ts";
import { characterRows, gathered } from "./matlab_read.ts";

type Member = NonNullable<Dataset["metadata"]["compound_type"]>["members"][number];

const library = await ready;
// Otherwise it prints its errors, and carries on with memory that it has not filled.
library.activate_throwing_error_handler();

/** HDF5's classes of type. */
const INTEGER = 0, FLOAT = 1, STRING = 3, REFERENCE = 7;

/** The two parts of a complex number, as h5py, MATLAB and others name them. */
const PARTS = [/^(r|re|real)$/i, /^(i|im|imag|imaginary)$/i];

const DEEPEST_NESTING = 16;

/** Gives `use` the datasets of a file, and the attributes of its groups. They can be read until it returns. */
export function withHdf5<Result>(
  bytes: Uint8Array,
  file: string,
  isMatlab: boolean,
  use: (arrays: NamedArray[]) => Result,
): Result {
  using place = placeInMemory();
  library.FS.writeFile(place.name, bytes, { canOwn: true } as object);
  const root = attempt(() => new File(place.name, "r"), (cause) => damaged(file, cause));

  try {
    const list = (): NamedArray[] => isMatlab ? matlabGroup(root, "", file, 0) : plainArrays(root, file);
    return use(attempt(list, (cause) => damaged(file, cause)));
  } finally {
    root.close();
  }
}

function plainArrays(root: File, file: string): NamedArray[] {
  return ["", ...root.paths()].flatMap((path) => {
    const item = path ? root.get(path) : root;
    if (item instanceof Dataset) return arraysOf(item, path, file).map((array) => ({ ...array, ...labelsOf(item) }));
    if (!(item instanceof Group)) return [otherArray(path)];

    return Object.entries(item.attrs).flatMap(([key, attribute]) =>
      [INTEGER, FLOAT].includes(attribute.metadata.type) && !key.startsWith("_")
        ? [simpleArray(attribute, path ? `${path}/${key}` : key, file)]
        : []
    );
  });
}

/** A dataset's unit, and the names of the scales or the labels of its dimensions. */
function labelsOf(dataset: Dataset): Pick<NamedArray, "unit" | "dimensions"> {
  const { attrs } = dataset;
  const unit = (attrs.units ?? attrs.unit ?? attrs.Units ?? attrs.Unit)?.value;
  const labels = "DIMENSION_LABELS" in attrs ? dataset.get_dimension_labels() : [];
  const scaleOf = (i: number): string | undefined =>
    "DIMENSION_LIST" in attrs ? dataset.get_attached_scales(i)[0]?.slice(1) : undefined;
  const dimensions = dataset.shape?.map((_, i) => scaleOf(i) ?? labels[i] ?? undefined);
  return { unit: typeof unit === "string" ? unit : undefined, dimensions };
}

/** MATLAB keeps a structure as a group, and the contents of cells in groups whose names start with #. */
function matlabGroup(group: Group, prefix: string, file: string, depth: number): NamedArray[] {
  return group.keys().filter((key) => !key.startsWith("#"))
    .flatMap((key) => matlabItem(group.get(key), prefix + key, file, depth + 1));
}

function matlabItem(item: unknown, name: string, file: string, depth: number): NamedArray[] {
  if (depth > DEEPEST_NESTING || !(item instanceof Group || item instanceof Dataset)) return [otherArray(name)];
  const { attrs } = item;
  if (["MATLAB_empty", "MATLAB_sparse", "MATLAB_object_decode"].some((key) => key in attrs)) return [otherArray(name)];
  if (item instanceof Group) return matlabGroup(item, `${name}.`, file, depth);

  // HDF5's last index is the fastest, and MATLAB's first.
  const shape = item.shape?.toReversed() ?? [];
  if (item.metadata.type === REFERENCE) {
    checkArrayBytes(256 * sizeOf(shape), file);
    const targets = [item.value as Reference | Reference[]].flat().map((reference) => item.dereference(reference));
    return gathered(name, shape, targets.flatMap((target) => matlabItem(target, name, file, depth + 1)));
  }

  return arraysOf(item, name, file).map((array): NamedArray =>
    attrs.MATLAB_class?.value === "char"
      ? { name, shape: [shape[0]], kind: "text", load: () => characterRows(array.load().re, shape[0]) }
      : { ...array, shape, load: () => rearranged(array.load(), shape, columnStridesOf(shape)) }
  );
}

/** One array, or one for each number of a table's row. */
function arraysOf(dataset: Dataset, name: string, file: string): NamedArray[] {
  const { shape, compound_type } = dataset.metadata;
  if (!shape || !compound_type) return [simpleArray(dataset, name, file)];

  const members = compound_type.members;
  const isNumber = ({ type, size }: Member): boolean => type === INTEGER || (type === FLOAT && [4, 8].includes(size));
  const read = (...wanted: Member[]): Entries => {
    const [re, im] = readable(dataset, name, file, () => memberValues(dataset, wanted));
    return { re, im };
  };

  const parts = PARTS.flatMap((part) => members.find((member) => isNumber(member) && part.test(member.name)) ?? []);
  if (parts.length === 2 && members.length === 2) return [{ name, shape, kind: "complex", load: () => read(...parts) }];
  return members.map((member) =>
    isNumber(member)
      ? { name: `${name}.${member.name}`, shape, kind: "real", load: () => read(member) }
      : otherArray(`${name}.${member.name}`, shape)
  );
}

function simpleArray(item: Pick<Dataset, "metadata" | "value">, name: string, file: string): NamedArray {
  const { shape, type } = item.metadata;
  if (!shape || ![INTEGER, FLOAT, STRING].includes(type)) return otherArray(name, shape ?? []);

  const load = (): Entries => {
    const value = readable(item, name, file, () => shape.length ? item.value : [item.value]);
    return type === STRING ? textEntries(value as string[]) : { re: Float64Array.from(value as number[], Number) };
  };
  return { name, shape, kind: type === STRING ? "text" : "real", load };
}

/** h5wasm's own reading makes several objects of each complex number, which is many times slower. */
function memberValues({ file_id, path, metadata }: Dataset, members: Member[]): Float64Array[] {
  const { size, total_size, compound_type } = metadata;
  using memory = heapMemory(size * total_size);
  library.get_dataset_data(file_id, path, null, null, null, BigInt(memory.address));

  // It turns the bytes round if all the numbers are big-endian, and otherwise leaves each as it is.
  const isTurned = !compound_type!.members.some(({ type, littleEndian }) => type !== STRING && littleEndian);
  const view = new DataView(library.HEAPU8.buffer, memory.address);
  return members.map(({ type, size: width, signed, offset, littleEndian }) => {
    const sort = type === FLOAT ? "Float" : (width === 8 ? "Big" : "") + (signed ? "Int" : "Uint");
    const get = view[`get${sort}${8 * width}` as "getFloat64"].bind(view);
    return new Float64Array(total_size).map((_, i) => Number(get(i * size + offset, littleEndian || isTurned)));
  });
}

function readable<Result>(item: Pick<Dataset, "metadata">, name: string, file: string, read: () => Result): Result {
  checkArrayBytes(Math.max(8, item.metadata.size) * sizeOf(item.metadata.shape!), file);
  return attempt(read, (cause) =>
    new InputError(`The array ${quote(name)} cannot be read.`, {
      file,
      remedy: "If the file is not damaged, save it with gzip's compression or none, in single or double precision.",
      cause,
    }));
}

/** The bytes of a file with a dataset for each array. Complex numbers are as h5py's, and axes are dimension scales. */
export function encodeHdf5(arrays: NamedArray[]): Uint8Array[] {
  using place = placeInMemory();
  const root = new File(place.name, "w");

  try {
    for (const { name, shape, load } of arrays) createDataset(root, name, shape, load());
    const axes = arrays.filter(({ name, dimensions }) => `${dimensions}` === name).map(({ name }) => name);
    for (const name of axes) (root.get(name) as Dataset).make_scale(name);
    for (const { name, dimensions = [] } of arrays.filter(({ name }) => !axes.includes(name))) {
      dimensions.forEach((axis, i) => axes.includes(axis!) && (root.get(name) as Dataset).attach_scale(i, `/${axis}`));
    }
  } finally {
    root.close();
  }
  return [library.FS.readFile(place.name)];
}

function createDataset(root: File, name: string, shape: number[], entries: Entries): void {
  if (!entries.im) {
    const [data, dtype] = entries.labels ? [textsOf(entries), "S"] as const : [entries.re, "<d"] as const;
    return void root.create_dataset({ name, shape, data, dtype });
  }

  using memory = heapMemory(16 * entries.re.length);
  new Float64Array(library.HEAPU8.buffer, memory.address).set(interleaved(entries));
  const lengths = shape.map(BigInt);
  const type = dtype_to_metadata([["r", "<d"], ["i", "<d"]]);
  const layout = { shape: lengths, maxshape: lengths, chunks: null, compression: 0, compression_opts: [] };
  library.create_dataset(root.file_id, `/${name}`, BigInt(memory.address), { ...type, ...layout });
}

/** A name in the library's own file system. */
function placeInMemory(): { name: string } & Disposable {
  const name = `/${crypto.randomUUID()}`;
  return { name, [Symbol.dispose]: () => library.FS.unlink(name) };
}

function heapMemory(bytes: number): { address: number } & Disposable {
  const address = library._malloc(bytes);
  if (!address) throw new Error(`The HDF5 library has no room for ${bytes} bytes.`);
  return { address, [Symbol.dispose]: () => library._free(address) };
}

function attempt<Result>(work: () => Result, explain: (cause: unknown) => InputError): Result {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof InputError ? cause : explain(cause);
  }
}
