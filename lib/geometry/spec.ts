import type { Length } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex, Vector } from "../common/vector.ts";
import type { MediumSpec } from "./medium.ts";
import type { Mesh } from "./mesh.ts";
import type { Ground } from "./model.ts";
import type { Motion } from "./motion.ts";
import type { Side } from "./shapes.ts";

/** Smaller sizes than a mesh's own, in the mesh's unit. */
export interface FinerSizes {
  /** The least that is asked for. */
  finest: number;
  /** The edge length that is wanted at each vertex. */
  sizesAt: (mesh: Mesh) => Float64Array;
}

/** The edges that a mesh should have, in metres. */
export interface Sizing {
  size: number;
  finer?: FinerSizes;
}

/**
 * Meshes a CAD model with edges of about `size`, in the model's own unit, and smaller where `finer` asks for that.
 * Without a size, the mesher chooses.
 */
export type Mesher = (size: number | undefined, run: RunOptions, finer?: FinerSizes) => Promise<Mesh>;

/** What a platform and a box both may say. */
export interface Placement extends Partial<Motion> {
  /** Longer edges are split. For a CAD model it is the mesh size, and for a plain box the side of its cells. */
  maxEdge?: Length;
  /** The line of the case file at which this table starts, for messages. */
  line?: number;
}

/** A surface from a mesh or a CAD model. */
export interface MeshSpec extends Placement {
  /** In its own unit. */
  mesh: Mesh | Mesher;
  /** The file that it came from. */
  file?: string;
  /** The metres in one unit of the mesh: the case's `units` times its `scale`. By default 1. */
  scale?: number;
  /** The names of parts to leave out. */
  exclude?: string[];
}

/** What is behind a surface impedance: metal, which makes it an opaque coating, or nothing, so that the field passes. */
export type Backing = "metal" | "none";

/** One layer of a sheet or a coating. */
export interface Layer extends MediumSpec {
  /** In metres. */
  thickness: number;
}

/** What some parts of a platform are made of. It has one of `layers`, `solid` and `absorber`. */
export interface MaterialSpec {
  /** By name; every part if absent. */
  parts?: string[];
  /** From the outside in. */
  layers?: Layer[];
  /** With "metal" the layers are a coating, whose outer face is the mesh. Else waves pass, and the mesh is the middle. */
  backing?: "metal" | "none";
  /** On an open mesh: a direction, in the case's frame, that leads away from the first layer. */
  outside?: Vector;
  /** What fills these closed parts. */
  solid?: MediumSpec;
  /** An opening to an interior that returns nothing. */
  absorber?: boolean;
  /** The line of the case file at which its table starts, for messages. */
  line?: number;
}

/** A thin metal wire. Without `points` it follows the line elements of the platform's mesh. */
export interface WireSpec {
  /** In metres: the corners that it runs through. */
  points?: Vector[];
  /** The parts of the platform's mesh whose line elements it follows; by default all that no other names. */
  parts?: string[];
  /** In metres. */
  radius: number;
  /** The line of the case file at which its table starts, for messages. */
  line?: number;
}

/** The platform of a case. */
export interface PlatformSpec extends MeshSpec {
  /** Makes `maxEdge` the size far from the antennas. `near` holds `within` a distance of them, and at rims and folds. */
  grading?: { near: Length; within?: Length };
  /** Whether to remesh a faceted model. By default that is done if its mesh does not suit the solver. */
  remesh?: boolean;
  /** Parts that none names are perfect conductors. */
  materials?: MaterialSpec[];
  /** In ohms, for the whole platform or by part name. Parts not named are perfect conductors. */
  surfaceImpedance?: Complex | Record<string, Complex>;
  /** For all the parts that have an impedance, or by part name. By default the impedance tells, where it can. */
  backing?: "metal" | "none" | Record<string, "metal" | "none">;
}

/** A box of a case, from a mesh or from its centre and size in metres. */
export type BoxSpec = (MeshSpec | (Placement & { center: Vector; size: Vector; file?: undefined })) & {
  /** The side, before any rotation, that has no face: the box stands on the platform there. */
  open?: Side;
};

/** What the steps that build a model share. */
export interface ModelContext extends RunOptions {
  /** In metres. */
  wavelength: number;
  ground?: Ground;
  /** The case file. */
  file?: string;
  /** Receives a sentence for each change that the case asked for. Changes that it did not ask for are warnings. */
  onChange: (change: string) => void;
}
