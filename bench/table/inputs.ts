/** The table's inputs, at two sizes. They are of a pod and of free dipoles at 2.45 GHz, which no test or check uses. */
import { join } from "node:path";
import { wavelength } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { add, type Vector } from "../../lib/common/vector.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import * as nearfar from "../../mod.ts";
import { dipole, dipoleField } from "../../tests/support/dipoles.ts";
import { withDrift, withoutPhase, withShakyPositions } from "../../tests/support/range_faults.ts";

type Field = nearfar.Field;
type Points = nearfar.Points;
type FieldAt = (points: Points) => Field | Promise<Field>;

const FREQUENCY = 2.45e9;
const LAMBDA = wavelength(FREQUENCY);
const SNR = 42;
/** In metres. It is clear of the largest pod. */
const RADIUS = 0.8;
/** Of a pod whose size is not what grows: 3,000 unknowns. */
const DIVISIONS = 10;

const MATERIALS = {
  coated: 'layers = [{ permittivity = 3.2, loss_tangent = 0.05, thickness = "3 mm" }]\nbacking = "metal"',
  solid: "solid = { permittivity = 2.1, loss_tangent = 0.01 }",
};

const BUDGET =
  `[[term]]\nterm = "room"\nstray_db = -48\n\n[[term]]\nterm = "antenna_alignment"\ndegrees = 0.3\nk = 2\n`;

const band = (count: number): number[] =>
  Array.from({ length: count }, (_, i) => 2.2e9 + Math.round(250 * i / count) * 1e6);

/** Dipoles of both kinds, anywhere within a cube of this width. */
function cluster(centre: Vector, width: number, seed: number): nearfar.Dipole[] {
  const { uniform, normal } = seededRandom(seed), any = (draw: () => number): Vector => [draw(), draw(), draw()];
  return Array.from({ length: 5 }, (_, i) => {
    const position = add(centre, any(() => width * (uniform() - 0.5)));
    return dipole(i ? "electric" : "magnetic", position, any(normal), [(i ? 1e-3 : 0.4) * normal(), 0]);
  });
}

/** The folder of one size's inputs. Each is made when it is first named. */
export class Inputs {
  readonly #made = new Map<string, Promise<unknown>>();
  #antenna?: Promise<nearfar.Simulation>;

  constructor(readonly folder: string, readonly size: 1 | 10) {}

  /** The path of a file, after making it if it is an input. */
  async file(name: string): Promise<string> {
    const path = join(this.folder, name);
    await this.#made.getOrInsertComputed(name, () => Promise.resolve(this.#makers[name]?.(path)));
    return path;
  }

  /** A count along one side of something whose area grows. */
  #side(small: number): number {
    return Math.round(small * Math.sqrt(this.size));
  }

  /** An ellipsoid of 30·divisions² unknowns, with edges of about λ/9 and an antenna on top. */
  async #pod(path: string, divisions: number, { frequencies = [FREQUENCY], material = "", dipoles = 3 } = {}) {
    const radius = divisions * LAMBDA / 11, mesh = sphereMesh(radius, divisions), axes = [1.3, 0.95, 0.8];
    await nearfar.writeMesh(`${path}.msh`, { ...mesh, vertices: mesh.vertices.map((x, at) => x * axes[at % 3]) });

    const centre: Vector = [0.01, -0.005, axes[2] * radius + 0.05];
    const tables = [
      `frequencies = [${frequencies.map((frequency) => `"${frequency} Hz"`)}]`,
      `[platform]\nmesh = ${JSON.stringify(`${path}.msh`)}\nunits = "m"\nremesh = false`,
      material && `[[material]]\n${material}`,
      `[box]\ncenter = [${centre}]\nsize = [0.07, 0.06, 0.05]\n\n[scan]\nradius = "${RADIUS} m"`,
      ...cluster(centre, 0.025, 1).slice(1, 1 + dipoles).map(({ position, direction }) =>
        `[[source]]\nkind = "electric"\nposition = [${position}]\nmoment = [${direction}]`
      ),
    ];
    await Deno.writeTextFile(path, `${tables.join("\n\n")}\n`);
  }

  async #case(name: string): Promise<nearfar.Case> {
    return await nearfar.readCase(await this.file(name));
  }

  async #basis(path: string, name: string): Promise<unknown> {
    return await nearfar.buildBasisFile(path, await this.#case(name));
  }

  readonly #podAt: FieldAt = async (points) =>
    (await (this.#antenna ??= this.#case("pod.toml").then(nearfar.simulate))).fieldAt(points);

  async #scan(fieldAt: FieldAt, count = 100 * this.size, seed = 1): Promise<Field> {
    return nearfar.addNoise(await fieldAt(nearfar.sphericalPoints(evenDirections(count).angles, RADIUS)), SNR, seed);
  }

  /** The pod's scan, when it is this many wavelengths from where its model is. */
  #shifted(wavelengths: number): Promise<Field> {
    return this.#scan(async (points) => {
      const positions = points.positions.map((x, at) => x - wavelengths * LAMBDA * [0.6, -0.48, 0.64][at % 3]);
      return { ...await this.#podAt({ ...points, positions, angles: undefined }), ...points };
    });
  }

  async #bandScan(path: string, name: string): Promise<void> {
    const spec = await this.#case(name), scans = [];
    for (const [i, frequency] of spec.frequencies.entries()) {
      const { fieldAt } = await nearfar.simulate({ ...spec, frequencies: [frequency] });
      scans.push(await this.#scan(fieldAt, 100, i + 1));
    }
    await nearfar.writeField(path, scans);
  }

  /** Free dipoles within so many wavelengths. */
  #free(points: Points, width = 1, frequency = FREQUENCY): Field {
    return nearfar.addNoise(dipoleField(cluster([0, 0, 0], width * LAMBDA, 2), frequency, points), 60, frequency / 1e6);
  }

  /** So many positions, on 500 values of θ. */
  #rows(count: number, radius?: number): Field {
    const points = nearfar.sphereGrid([180 / 499, 360 * 500 / count], radius);
    return { ...points, frequency: FREQUENCY, values: new Float64Array(4 * count).map((_, i) => Math.sin(i)) };
  }

  /** A sphere at 201 frequencies. */
  #traces(): Field[] {
    return band(201).map((frequency) => this.#free(nearfar.sphereGrid([7.5, 90 / this.size]), 1, frequency));
  }

  #ball(path: string): Promise<void> {
    return nearfar.writeMesh(path, sphereMesh(1, this.#side(50)));
  }

  readonly #makers: Record<string, (path: string) => unknown> = {
    "count": (path) => Deno.writeTextFile(path, `${20 * this.size}`),
    "budget.toml": (path) => Deno.writeTextFile(path, BUDGET),
    "pod.toml": (path) => this.#pod(path, DIVISIONS),
    "metal.toml": (path) => this.#pod(path, this.#side(5)),
    "coated.toml": (path) => this.#pod(path, this.#side(3.5), { material: MATERIALS.coated }),
    "solid.toml": (path) => this.#pod(path, this.#side(2.6), { material: MATERIALS.solid }),
    "band.toml": (path) => this.#pod(path, 5, { frequencies: band(2 * this.size) }),
    "few.toml": (path) => this.#pod(path, 3, { frequencies: band(this.size) }),
    "placed.toml": (path) => this.#pod(path, 7, { dipoles: 1 }),
    "placements.csv": (path) => {
      const rows = Array.from(
        { length: 4 * this.size },
        (_, i) => `${0.05 * Math.sin(i)},${0.04 * Math.cos(3 * i)},0\n`,
      );
      return Deno.writeTextFile(path, `offset_x_m,offset_y_m,offset_z_m\n${rows.join("")}`);
    },
    "pod.basis": (path) => this.#basis(path, "pod.toml"),
    "metal.basis": (path) => this.#basis(path, "metal.toml"),
    "band.basis": (path) => this.#basis(path, "band.toml"),
    "band.csv": (path) => this.#bandScan(path, "band.toml"),
    "few.csv": (path) => this.#bandScan(path, "few.toml"),
    "ball.msh": (path) => this.#ball(path),
    "ball.obj": (path) => this.#ball(path),
    "ball.stl": (path) => this.#ball(path),
    "job.toml": async (path) => {
      const samples = await this.file("patterns.csv");
      await nearfar.runJob({ command: "analyse", samples, report: await this.file("out.html"), saveJob: path });
      await Deno.remove(await this.file("out.html"));
    },
    "horns.s2p": (path) => {
      const line = (_: unknown, i: number): string =>
        `${2e9 + 1e4 * i} -20 0 -31.5 ${-i % 180} -31.5 ${-i % 180} -20 0\n`;
      return Deno.writeTextFile(path, `# Hz S DB R 50\n${Array.from({ length: 2000 * this.size }, line).join("")}`);
    },
    "traces": async (folder) => {
      const fields = this.#traces(), { angles, positionOf } = fields[0];
      await Deno.mkdir(folder);
      for (const [reading, place] of positionOf.entries()) {
        const lines = fields.map(({ frequency, values }) => {
          const pair = [...values.subarray(2 * reading, 2 * reading + 2)].map((part) => part.toExponential(9)).join(
            " ",
          );
          return `${frequency} ${pair} ${pair} ${pair} ${pair}\n`;
        });
        const name = `${angles![2 * place]}_${angles![2 * place + 1]}_${90 * (reading % 2)}.s2p`;
        await Deno.writeTextFile(join(folder, name), `# Hz S RI R 50\n${lines.join("")}`);
      }
    },
    ...fieldFiles({
      "truth.csv": () => this.#podAt(nearfar.sphereGrid(3)),
      "full.csv": async () => nearfar.addNoise(await this.#podAt(nearfar.sphereGrid(5, RADIUS)), SNR, 1),
      "grid.csv": () => this.#podAt(nearfar.sphereGrid(30 / this.#side(3), RADIUS)),
      "sound.csv": () => this.#scan(this.#podAt),
      "levels.csv": async () => withoutPhase(await this.#scan(this.#podAt)),
      "moved.csv": () => this.#shifted(0.08),
      "astray.csv": () => this.#shifted(0.9),
      "shaky.csv": () =>
        this.#scan(async (points) =>
          withShakyPositions(await this.#podAt(points), this.#podAt, { degrees: 0.3, metres: 1.5e-3, seed: 1 })
        ),
      "faulty.csv": async () => {
        const scan = await this.#scan(this.#podAt);
        const stray = dipoleField([dipole("electric", [0.21, 0.05, -0.08], [0, 1, 1], [0.15, 0])], FREQUENCY, scan);
        return withDrift({ ...scan, values: scan.values.map((part, at) => part + stray.values[at]) });
      },
      "metal.csv": async () => this.#scan((await nearfar.simulate(await this.#case("metal.toml"))).fieldAt, 200),
      "ports.csv": async () => {
        const spec = await this.#case("pod.toml"), ports = [];
        for (let port = 1; port <= this.size; port++) {
          const sources = cluster(spec.sources[0].position, 0.01, port);
          ports.push({
            ...await this.#scan((await nearfar.simulate({ ...spec, sources })).fieldAt, 300, port),
            port: `${port}`,
          });
        }
        return ports;
      },
      "sphere.csv": () => this.#free(nearfar.sphereGrid(180 / this.#side(45), 3), this.#side(4)),
      "spheres.csv": () => band(4 * this.size).map((at) => this.#free(nearfar.sphereGrid(7.5, RADIUS), 1, at)),
      "plane.csv": () => this.#free(plane(this.#side(60))),
      "pattern.csv": () => this.#free(nearfar.sphereGrid(180 / this.#side(90)), this.#side(4)),
      "patterns.csv": () => band(4 * this.size).map((at) => this.#free(nearfar.sphereGrid(5), 1, at)),
      "rows.csv": () => this.#rows(50_000 * this.size, 2),
      "rows.cut": () => this.#rows(50_000 * this.size),
      "anywhere.csv": () => ({ ...this.#rows(25_000 * this.size, 2), angles: undefined }),
      "traces.csv": () => this.#traces(),
    }),
  };
}

function fieldFiles(fields: Record<string, () => Field | Field[] | Promise<Field | Field[]>>) {
  return Object.fromEntries(
    Object.entries(fields).map((
      [name, make],
    ) => [name, async (path: string) => nearfar.writeField(path, await make())]),
  );
}

/** A square of side² positions 0.45 λ apart, read along x and y. */
function plane(side: number): Points {
  const along = (index: number): number => 0.45 * LAMBDA * (index - (side - 1) / 2);
  const places = Array.from(
    { length: side ** 2 },
    (_, i) => [along(i % side), along(Math.floor(i / side)), 4 * LAMBDA],
  );
  return {
    zone: "near",
    positions: Float64Array.from(places.flat()),
    positionOf: Uint32Array.from(places.flatMap((_, i) => [i, i])),
    polarisations: Float64Array.from(places.flatMap(() => [1, 0, 0, 0, 1, 0])),
  };
}
