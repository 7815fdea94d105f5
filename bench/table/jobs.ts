/** Every command beside the script that does the same. `inputs.ts` makes the files that they name. */
import * as nearfar from "../../mod.ts";

export interface Job {
  /** After the comma: what the large input has ten times as much of. */
  name: string;
  /** COUNT stands for the number in the file `count`. */
  command: string;
  script(): Promise<unknown>;
  /** Its bound on the growth of the script's work, if that is not the usual one. */
  mostGrowth?: number;
  /** The most that its large script may cost, against that of an earlier job. */
  against?: [name: string, atMost: number];
}

const count = (): number => Number(Deno.readTextFileSync("count"));

/** The figures, and the far field on a grid, which is what `reconstruct` and `transform` give. */
async function deliver(results: nearfar.Radiator[], step: number, options: nearfar.BandOptions = {}): Promise<void> {
  await nearfar.analyseBand(results, options);
  await nearfar.writeRadiated("far.csv", results, results.map(() => nearfar.sphereGrid(step)));
}

async function fitsOf(file: string, samples: string, options = {}): Promise<nearfar.Reconstruction[]> {
  const band = await nearfar.loadBandBasis(file);
  return await nearfar.reconstructBand((at) => band.basisAt(at), await nearfar.readMeasurements(samples), options);
}

function basis(name: string, file: string, mostGrowth?: number): Job {
  return {
    name: `basis ${name}`,
    command: `basis ${file} -o out.basis`,
    script: async () => nearfar.buildBasisFile("out.basis", await nearfar.readCase(file)),
    mostGrowth,
  };
}

/** A target that any fit meets keeps the choice of the next points out of it. */
function fit(name: string, file: string, samples: string, { align = false, step = 1 } = {}): Job {
  return {
    name: `reconstruct ${name}`,
    command: `reconstruct ${file} ${samples} -o far.csv --target 0.9 --step ${step}${align ? " --align" : ""}`,
    script: async () => deliver(await fitsOf(file, samples, { align, target: 0.9 }), step),
  };
}

function plan(name: string, file: string, points?: number): Job {
  return {
    name: `plan ${name}`,
    command: `plan ${file} --count ${points ?? "COUNT"} -o points.csv`,
    async script() {
      const planned = await nearfar.planSamples(await nearfar.loadBasis(file), { count: points ?? count() });
      await nearfar.writePoints("points.csv", planned.points);
    },
  };
}

function transform(name: string, file: string, step: number, method?: "spherical"): Job {
  return {
    name,
    command: `${method ? "swe" : "transform"} ${file} -o far.csv --step ${step}`,
    script: async () => deliver(await nearfar.transform(await nearfar.readMeasurements(file), { method }), step),
  };
}

function inspect(name: string, file: string, names?: string): Job {
  const isMesh = /\.(msh|obj|stl)$/.test(file);
  return {
    name: `inspect ${name}`,
    command: `inspect ${file}${names ? ` --names ${names}` : ""}`,
    script: async () =>
      isMesh ? nearfar.summariseMesh(await nearfar.readMesh(file)) : nearfar.describeField(file, { names }),
  };
}

/** The readings of a range, at the points of a scan that it has already taken. */
export async function openRange(file: string): Promise<(theta: number, phi: number) => nearfar.Channels> {
  const { angles, values } = await nearfar.readField(file);
  const places = new Map(
    Array.from({ length: values.length / 4 }, (_, i) => [`${angles!.subarray(2 * i, 2 * i + 2)}`, i]),
  );
  return (theta, phi) => {
    const [a, b, c, d] = values.subarray(4 * places.get(`${theta},${phi}`)!);
    return { etheta: [a, b], ephi: [c, d] };
  };
}

/** A dense solver's work grows as the cube, and the fast one's preconditioner nearly as the square. */
const SOLVER = 40;

export const JOBS: Job[] = [
  basis("of metal, unknowns", "metal.toml", SOLVER),
  basis("with a coating, unknowns", "coated.toml", SOLVER),
  basis("of a solid, unknowns", "solid.toml", SOLVER),
  basis("of a band, frequencies", "band.toml"),
  {
    name: "simulate, unknowns",
    command: "simulate metal.toml -o far.csv",
    async script() {
      const simulation = await nearfar.simulate(await nearfar.readCase("metal.toml"));
      await nearfar.writeField("far.csv", await simulation.fieldAt(nearfar.sphereGrid(1)));
    },
    mostGrowth: SOLVER,
  },
  {
    name: "simulate --placements, placements",
    command: "simulate placed.toml --placements placements.csv",
    script: async () =>
      nearfar.judgePlacements(await nearfar.readCase("placed.toml"), await nearfar.readPlacements("placements.csv")),
  },

  plan("of a pod, points", "pod.basis"),
  plan("of 60 points, unknowns", "metal.basis", 60),
  {
    name: "measure, points",
    command: "measure pod.basis --count COUNT --candidates full.csv --log log.csv -o far.csv",
    async script() {
      const [range, candidates] = [await openRange("full.csv"), await nearfar.readPoints("full.csv")];
      const options = { log: "log.csv", count: count(), candidates };
      const basis = await nearfar.loadBasis("pod.basis");
      await deliver([await nearfar.measure(basis, { ...options, read: ({ theta, phi }) => range(theta, phi) })], 1);
    },
  },

  fit("of a sound scan, samples", "pod.basis", "sound.csv"),
  fit("of 200 samples, unknowns", "metal.basis", "metal.csv"),
  { ...fit("of an array, ports", "pod.basis", "ports.csv"), mostGrowth: 2.3 },
  { ...fit("with no phase, samples", "pod.basis", "levels.csv"), against: ["reconstruct of a sound scan, samples", 3] },
  fit("with a pose, samples", "pod.basis", "moved.csv"),
  fit("--align, samples", "pod.basis", "astray.csv", { align: true }),
  fit("with errors of position, samples", "pod.basis", "shaky.csv"),
  fit("with drift and a stray, samples", "pod.basis", "faulty.csv"),
  fit("of a band, frequencies", "band.basis", "band.csv", { step: 5 }),
  {
    name: "reconstruct --report --source, samples",
    command: "reconstruct pod.basis sound.csv -o far.csv --target 0.9 --report out.html --source out.source",
    async script() {
      const [fit] = await fitsOf("pod.basis", "sound.csv", { target: 0.9 });
      await nearfar.writeField("far.csv", await fit.farField());
      await nearfar.saveSource("out.source", await nearfar.antennaOf(fit));
      await (await import("../../web/mod.ts")).writeReport("out.html", fit);
    },
  },
  {
    name: "reconstruct --budget, samples",
    command: "reconstruct pod.basis sound.csv -o far.csv --target 0.9 --budget budget.toml",
    script: async () =>
      deliver(await fitsOf("pod.basis", "sound.csv", { target: 0.9 }), 1, {
        budget: await nearfar.readBudget("budget.toml"),
      }),
  },
  {
    name: "sweep, frequencies",
    command: "sweep few.toml few.csv -o band --step 5 --target 0.9",
    script: () => nearfar.sweep("few.toml", "few.csv", "band", { step: 5, target: 0.9 }),
  },
  {
    name: "study, samples",
    command: "study pod.basis grid.csv --reference truth.csv --steps 30,60",
    async script() {
      const [scan, truth] = [await nearfar.readSamples("grid.csv"), await nearfar.readField("truth.csv")];
      await nearfar.study(await nearfar.loadBasis("pod.basis"), scan, truth, { steps: [30, 60] });
    },
  },

  transform("transform of a sphere, samples", "sphere.csv", 1),
  transform("transform of a plane, samples", "plane.csv", 1),
  transform("transform of a band, frequencies", "spheres.csv", 5),
  transform("swe of scattered points, samples", "sound.csv", 1, "spherical"),
  {
    name: "analyse, directions",
    command: "analyse pattern.csv",
    script: async () => nearfar.analyseBand(await nearfar.readFields("pattern.csv")),
  },
  {
    name: "analyse --budget, frequencies",
    command: "analyse patterns.csv --budget budget.toml",
    script: async () =>
      nearfar.analyseBand(await nearfar.readFields("patterns.csv"), {
        budget: await nearfar.readBudget("budget.toml"),
      }),
  },
  {
    name: "run of an analysis with its report, frequencies",
    command: "run job.toml",
    script: async () => nearfar.runJob((await nearfar.loadJob("job.toml")).job),
  },
  {
    name: "compare, directions",
    command: "compare pattern.csv truth.csv",
    script: async () =>
      nearfar.compareOverlap(await nearfar.readField("pattern.csv"), await nearfar.readField("truth.csv")),
  },
  {
    name: "compare --uncertainty, frequencies",
    command: "compare spheres.csv patterns.csv --uncertainty",
    script: () => nearfar.compareMeasurements(["spheres.csv", "patterns.csv"]),
  },
  {
    name: "gain, frequencies",
    command: "gain horns.s2p --distance 3m -o horn.csv",
    script: async () =>
      nearfar.writeCertificate("horn.csv", (await nearfar.readPairGains(["horns.s2p"], { distance: 3 }))[0]),
  },
  {
    name: "convert to .ffe, directions",
    command: "convert pattern.csv -o out.ffe",
    script: () => nearfar.convertField("pattern.csv", "out.ffe"),
  },

  inspect("of a spherical CSV, rows", "rows.csv"),
  inspect("of a CSV of any geometry, rows", "anywhere.csv"),
  inspect("of a .cut, rows", "rows.cut"),
  inspect("of a band's CSV, positions", "traces.csv"),
  {
    ...inspect("of the same as Touchstone files, positions", "traces", "{theta_deg}_{phi_deg}_{pol}.s2p"),
    against: ["inspect of a band's CSV, positions", 3],
  },
  inspect("of a Gmsh mesh, triangles", "ball.msh"),
  inspect("of an OBJ mesh, triangles", "ball.obj"),
  inspect("of an STL mesh, triangles", "ball.stl"),
];
