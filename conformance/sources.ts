/** Antennas taken off their platforms, against the Mie series, other solves and closed forms. */
import { join } from "node:path";
import { DEGREE, wavelength } from "../lib/common/constants.ts";
import { add, scale, type Vector } from "../lib/common/vector.ts";
import {
  addNoise,
  type Antenna,
  buildBasis,
  type Case,
  compareFields,
  elementsOf,
  type Field,
  type Motion,
  radiateAlone,
  type Radiator,
  readCase,
  readField,
  readSamples,
  reconstruct,
  simulate,
  sphereGrid,
  thin,
  writeBoundary,
} from "../mod.ts";
import { antennaFrom, EMPTY, pointCoupling } from "../tests/support/antennas.ts";
import { equivalentDipoles } from "../tests/support/boundary.ts";
import { dipole, dipoleField } from "../tests/support/dipoles.ts";
import { loveErrors } from "../tests/support/love.ts";
import { atMost, type Check, type Context } from "./check.ts";
import { measured } from "./scans.ts";

const NOISES = [{ name: "no noise", snr: undefined }, { name: "45 dB", snr: 45 }];

/** The sphere's antenna turned 90° about y, beside a sphere of 0.7 times the radius, by the outside script's series. */
const TURNED = `
import sys
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from sphere_case import SphereCase, grid, write_field
case = SphereCase(3000)
case.radius *= 0.7
case.dipoles = [((z, y, -x), moment, magnetic) for (x, y, z), moment, magnetic in case.dipoles]
write_field(sys.argv[2], case.fields(None), grid(6))`;

async function farField(path: string): Promise<Field> {
  return { ...thin(await readField(path), 6), zone: "far" };
}

async function errorOf(radiator: Radiator, reference: Field): Promise<number> {
  return compareFields(await radiator.fieldAt(reference), reference).total;
}

/** A case with antennas in place of its boxes and sources. */
function mounting(spec: Case, ...mounted: [Antenna, Partial<Motion>?][]): Case {
  const antennas = mounted.map(([antenna, motion], i) => ({ name: `${i + 1}`, band: [antenna], ...motion }));
  return { ...spec, boxes: [], sources: [], antennas };
}

const sphere: Check = {
  name: "the sphere's antenna: alone, through Feko's files, and turned beside a smaller sphere",
  async run(context: Context): Promise<string> {
    const { basis, scan, folder } = await measured(context, "sphere"), { frequency } = basis.model;
    const [turnedFile, efe, hfe] = ["turned.csv", "x.efe", "x.hfe"].map((name) => join(context.scratch, name));
    await new Deno.Command("python3", { args: ["-c", TURNED, join(context.shared, "tools"), turnedFile] }).output();
    const isolated = await farField(join(folder, "isolated_farfield.csv")), turned = await farField(turnedFile);
    const spec = await readCase(join(folder, "case.toml")),
      smaller = { ...spec, platform: { ...spec.platform!, scale: 0.7 } };

    const lines = [];
    for (const { name, snr } of NOISES) {
      const antenna = await antennaFrom(basis, thin(scan, 15), snr), alone = radiateAlone(antenna);
      await writeBoundary(efe, [antenna]);
      const dipoles = equivalentDipoles(await Deno.readTextFile(efe), await Deno.readTextFile(hfe));
      lines.push([
        atMost(`${name}: alone`, await errorOf(alone, isolated), 0.015),
        `estimated ${antenna.estimatedError.toPrecision(2)}`,
        atMost(".efe and .hfe", await errorOf(alone, dipoleField(dipoles, frequency, sphereGrid(20))), 0.01),
        atMost(
          "turned",
          await errorOf(await simulate(mounting(smaller, [antenna, { rotation: [0, 90, 0] }])), turned),
          0.02,
        ),
      ].join(", "));
    }
    return lines.join("\n");
  },
};

const mast: Check = {
  name: "measured on an aircraft with a mast and a blade, and put on one without",
  async run(context: Context): Promise<string> {
    const file = (name: string): string => join(context.shared, "cases", "as-built", name);
    const basis = await context.basis(file("with_extras.toml")), plain = await readCase(file("case.toml"));
    const scan = thin(await readSamples(file("extras_nearfield.csv"), { basis }), 15);
    const truth = await farField(file("true_farfield.csv")), figures = [];
    for (const { name, snr } of NOISES) {
      const simulation = await simulate(mounting(plain, [await antennaFrom(basis, scan, snr)]));
      figures.push(atMost(name, await errorOf(simulation, truth), 0.01));
    }
    return figures.join(", ");
  },
};

const coupling: Check = {
  name: "two dipoles 2 λ apart on the aircraft, each measured alone",
  async run({ shared }: Context): Promise<string> {
    const spec = { ...await readCase(join(shared, "cases", "aircraft", "case.toml")), boxes: [] };
    const [frequency] = spec.frequencies, lambda = wavelength(frequency), size = scale([1, 1, 1], 0.3 * lambda);
    const basis = await buildBasis({ ...EMPTY, frequencies: [frequency], boxes: [{ center: [0, 0, 0], size }] });
    const first: Vector = [0.14, 0.005, 0.07], offsets = [first, add(first, [-2 * lambda, 0, 0])];
    const directions: Vector[] = [[0, 0, 1], [0.3, 1, 1]];

    const mounted: [Antenna, Partial<Motion>][] = [];
    for (const { snr } of NOISES) {
      for (const [i, direction] of directions.entries()) {
        const scan = dipoleField([dipole("electric", [0, 0, 0], direction)], frequency, sphereGrid(15, 4 * lambda));
        mounted.push([await antennaFrom(basis, scan, snr), { offset: offsets[i] }]);
      }
    }
    const { couplingDb } = await simulate(mounting(spec, ...mounted));
    const [a, b] = directions.map((direction, i) => dipole("electric", offsets[i], direction));
    const exact = await pointCoupling(spec, a, b);
    const offBy = NOISES.map(({ name }, i) =>
      atMost(`${name}: dB off`, Math.abs(couplingDb![2 * i][2 * i + 1]! - exact), 1)
    );
    return `${offBy.join(", ")}, of ${exact.toFixed(1)} dB`;
  },
};

const love: Check = {
  name: "Love's currents of a dipole off the middle of a box of 1 λ",
  async run(): Promise<string> {
    const basis = await buildBasis({ ...EMPTY, boxes: [{ center: [0, 0, 0], size: [1, 1, 1] }] });
    const source = [dipole("electric", [0.2, -0.12, 0.17], [1, 2, 1])], figures = [];
    for (const { name, snr } of NOISES) {
      const scan = dipoleField(source, basis.model.frequency, sphereGrid(15, 4));
      const [electric, magnetic] = await loveErrors(await antennaFrom(basis, scan, snr), source);
      figures.push(atMost(`${name}: J`, electric, 0.1), atMost("M", magnetic, 0.1));
    }
    return figures.join(", ");
  },
};

const array: Check = {
  name: "an array of 4 × 4 from a 6° scan at 40 dB, with one element dead and one 50° off",
  async run(): Promise<string> {
    const dead = 5, turned = 10;
    const sites = Array.from({ length: 16 }, (_, n) => ({ position: scale([n % 4 - 1.5, (n >> 2) - 1.5, 0], 0.6) }));
    const dipoles = sites.map(({ position }, n) => {
      const phase = n === turned ? 50 * DEGREE : 0;
      return dipole("electric", position, [1, 0, 0], [Math.cos(phase), Math.sin(phase)]);
    }).toSpliced(dead, 1);
    const basis = await buildBasis({ ...EMPTY, boxes: [{ center: [0, 0, 0], size: [2.4, 2.4, 0.5], maxEdge: 0.25 }] });
    const scan = addNoise(dipoleField(dipoles, basis.model.frequency, sphereGrid(6, 6)), 40, 1);
    const { elements } = await elementsOf(await reconstruct(basis, scan), sites);
    return [
      atMost("the dead one, dB", elements[dead].levelDb, -20),
      atMost("the phase, ° off", Math.abs(elements[turned].phaseDeg - 50), 5),
      atMost("the rest, dB", Math.max(...elements.toSpliced(dead, 1).map(({ levelDb }) => Math.abs(levelDb))), 0.7),
      atMost("wrong flags", elements.filter(({ flag }, n) => Boolean(flag) !== (n === dead || n === turned)).length, 0),
    ].join(", ");
  },
};

export const checks: Check[] = [sphere, mast, coupling, love, array];
