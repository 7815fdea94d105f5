/**
 * Writes the WGSL for each kernel. Lengths are in wavelengths, so k = 2π and a path is a phase in turns.
 *
 * The text is generated so that every inner loop is unrolled and has no branch. An invocation keeps its tests in
 * registers and streams the sources past them.
 */
import { type Elements, isPoint } from "../elements.ts";
import type { Kernel, Operator, Radiation } from "../integrator.ts";
import type { Profile } from "./profile.ts";

export const WORKGROUP = 32;

/** Words of a job before its sources. */
export const JOB_HEADER = 4;

/** The vec4f that hold a source. The last has its complex weight, and α/k or a test's blend. A test has one more, for its cell. */
const SLOTS = 4;
export const SOURCE_WORDS = 4 * SLOTS;
export const TEST_WORDS = 4 * (SLOTS + 1);

/**
 * A fill's workgroup reads its task: where its rows are listed and how many are left, its first source and the one
 * after its last, its first result and the step to the next source's, and the cell that its sources are placed from.
 */
export const TASK_WORDS = 9;

/** Words of a job with this many sources; the next job starts on a 256-byte boundary. */
export function jobWords(sources: number): number {
  return 64 * Math.ceil((JOB_HEADER + SOURCE_WORDS * sources) / 64);
}

/** A job's binding has a fixed size, so a buffer of jobs runs on for this long past the start of its last. */
export function jobBytes({ sources }: Profile): number {
  return 4 * jobWords(sources);
}

/** The sources that one invocation of a fill takes. */
export const SOURCES_PER_INVOCATION = 128;

/** Points are cheap, so an invocation takes several to spread the cost of loading each source. */
export const POINTS_PER_INVOCATION = 4;

/** Chebyshev fits of cos 2πx and (sin 2πx)/x on |x| ≤ ½, in rising powers of x², right to 1e-6. */
const COSINE = [0.99999919984, -19.738978176, 64.92858784, -85.270843627, 58.786940763, -21.065429408];
const SINE = [6.2831849118, -41.341588302, 81.599913619, -76.614140301, 41.341365385, -12.468818618];

function horner([first, ...rest]: number[]): string {
  return rest.length === 0 ? `${first}` : `${first} + u * (${horner(rest)})`;
}

function each(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

function bindings({ space, sources }: Profile): string {
  return `
    struct Job { firstTask: u32, sources: u32, data: array<vec4f, ${SLOTS * sources}> }
    @group(0) @binding(0) var<${space}> job: Job;
    @group(0) @binding(1) var<storage, read> tests: array<vec4f>;
    @group(0) @binding(2) var<storage, read> tasks: array<u32>;
    @group(0) @binding(3) var<storage, read_write> results: array<vec2f>;`;
}

const PRELUDE = `
const INVERSE_K = 0.15915494309;

// exp(-2 pi j turns). WGSL's own sin and cos are slower, and are accurate only near zero.
fn wave(turns: f32) -> vec2f {
  let x = round(turns) - turns;
  let u = x * x;
  return vec2f(${horner(COSINE)}, x * (${horner(SINE)}));
}

fn times(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// r - r0, for a target at distance r0 from the origin and r from a source. Taking the difference this way keeps its
// digits at any distance; the phase of r0 itself comes from the host in double precision.
fn excess(place: vec4f, source: vec3f, r: f32) -> f32 {
  return (dot(source, source) - 2.0 * dot(place.xyz, source)) / (r + place.w);
}
`;

/** Declares `${name}X0…5`, `${name}J0…5` and `${name}Q0…5`: an RWG function's points, currents and charges. */
function rwgPoints(name: string, record: (slot: number) => string, rotated: boolean): string {
  const [a, edge, length] = ["A", "Edge", "Length"].map((part) => name + part);
  return `${each(3, (slot) => `let ${name}${slot} = ${record(slot)};`)}
    let ${a} = ${name}0.xyz;
    let ${edge} = vec3f(${name}0.w, ${name}1.w, ${name}2.w);
    let ${length} = length(${edge}) / 6.0;
    ${
    each(6, (i) => {
      const free = `${name}${i < 3 ? 1 : 2}.xyz`, sign = i < 3 ? "" : "-";
      const offset = `(${edge} * ${i % 3 === 1 ? 2 / 3 : 1 / 6} + ${free} * ${i % 3 === 2 ? 2 / 3 : 1 / 6})`;
      const current = `(${offset} - ${free}) * ${sign}${length}`;
      const normal = `${sign}normalize(cross(${edge}, ${free}))`;
      return `let ${name}X${i} = ${a} + ${offset};
        let ${name}J${i} = ${rotated ? `cross(${normal}, ${current})` : current};
        let ${name}Q${i} = ${sign}${length} * (2.0 * INVERSE_K);`;
    })
  }`;
}

/** Adds to `sum` the part of test point m and source point n, without the factor −jk/(4π). */
function pair(operator: Operator, tests: Elements["kind"], potentials: boolean, m: number, n: number): string {
  const sum = `sum${isPoint(tests) ? m : 0}`, a = `testJ${m}`, b = `sourceJ${n}`;
  if (tests === "direction") return `${sum} += wave(-dot(testX${m}, sourceX${n})) * dot(${a}, ${b});`;
  const phase = tests === "dipole" ? `wave(excess(place${m}, sourceX${n}, r2 * q))` : "wave(r2 * q)";
  const term = operator === "K"
    ? `times(${phase}, vec2f(1.0, -q * INVERSE_K)) * (dot(${a}, cross(${b}, d)) * q * q)`
    : potentials
    ? `${phase} * ((dot(${a}, ${b}) - testQ${m} * sourceQ${n}) * q)`
    : `dyadic(${phase} * q, dot(${a}, ${b}), dot(${a}, d) * dot(${b}, d) * q * q, q * INVERSE_K)`;
  return `{ let d = testX${m} - sourceX${n}; let r2 = dot(d, d); let q = inverseSqrt(r2); ${sum} += ${term}; }`;
}

/** The same between RWG functions in a lossy medium, whose wavenumber is `kappa` = 1 − jα/k times k. */
function lossyPair(operator: Operator, m: number, n: number): string {
  const a = `testJ${m}`, b = `sourceJ${n}`;
  const factor = operator === "K"
    ? `vec2f(1.0, kappa.y - q * INVERSE_K) * (dot(${a}, cross(${b}, d)) * q)`
    : `kappa * dot(${a}, ${b}) - inverseKappa * (testQ${m} * sourceQ${n})`;
  return `{ let d = testX${m} - sourceX${n}; let r2 = dot(d, d); let q = inverseSqrt(r2);
    sum0 += times(wave(r2 * q), ${factor}) * (q * exp(r2 * q * kappa.y / INVERSE_K)); }`;
}

/** The same for L and, with the test's blend in `testR`, K of n × f. */
function blendedPair(m: number, n: number): string {
  return `{ let d = testX${m} - sourceX${n}; let r2 = dot(d, d); let q = inverseSqrt(r2);
    let curl = dot(testR${m}, cross(sourceJ${n}, d)) * q;
    let plain = dot(testJ${m}, sourceJ${n}) - testQ${m} * sourceQ${n};
    sum0 += times(wave(r2 * q), vec2f(plain + curl, -curl * (q * INVERSE_K))) * q; }`;
}

/** What tells one shader from another. A radiation's sources are dipoles. */
export interface Variant {
  operator: Operator;
  tests: Elements["kind"];
  sources: Elements["kind"];
  lossy?: boolean;
  blended?: boolean;
}

/** The shader that does this work. */
export function variantOf(work: Kernel | Radiation): Variant {
  const { operator } = work;
  if (!("tests" in work)) return { operator, tests: work.far ? "direction" : "dipole", sources: "dipole" };
  const { tests, sources, attenuation, blend } = work;
  return { operator, tests: tests.kind, sources: sources.kind, lossy: !!attenuation, blended: !!blend };
}

/** The shader that fills tiles. The factor −jk/(4π), and the phase at the origin, are in the tests' weights. */
export function fillShader({ operator, tests, sources, lossy, blended }: Variant, profile: Profile): string {
  const rows = isPoint(tests) ? POINTS_PER_INVOCATION : 1, points = isPoint(tests) ? rows : 6;
  const potentials = tests === "rwg" && sources === "rwg", turned = tests === "direction" && operator === "K";
  const test = (m: number, slot: number): string => `tests[record${m} + ${slot}u]`;
  const source = (slot: number): string => `job.data[${SLOTS}u * j + ${slot}u]`;
  const store = (m: number): string =>
    `if (row + ${m}u < rowsLeft) { results[at + ${m}u] = times(times(weight${m}, ${source(SLOTS - 1)}.xy), sum${m}); }`;
  const loadPoint = (m: number): string => `
    let place${m} = ${test(m, 0)};
    let moment${m} = ${test(m, 1)};
    let testX${m} = place${m}.xyz;
    let testJ${m} = ${turned ? `cross(testX${m}, moment${m}.xyz)` : `moment${m}.xyz`};`;
  const loadRwg = `
    let cell = bitcast<vec3f>(vec3u(tasks[task + 6u], tasks[task + 7u], tasks[task + 8u]));
    let shifted = ${test(0, 0)} + vec4f(${test(0, SLOTS)}.xyz - cell, 0.0);
    ${rwgPoints("test", (slot) => slot === 0 ? "shifted" : test(0, slot), tests === "rotated")}`;
  const loadBlend = each(6, (m) => {
    const normal = m < 3 ? "normalize(cross(testEdge, test1.xyz))" : "normalize(cross(test2.xyz, testEdge))";
    return `let testR${m} = cross(${normal}, testJ${m}) * ${test(0, SLOTS - 1)}.z;`;
  });
  const loadLoss = `
    let kappa = vec2f(1.0, -${source(SLOTS - 1)}.z);
    let inverseKappa = vec2f(1.0, -kappa.y) / dot(kappa, kappa);`;
  const term = (m: number, n: number): string =>
    lossy ? lossyPair(operator, m, n) : blended ? blendedPair(m, n) : pair(operator, tests, potentials, m, n);
  const findRecord = (m: number): string =>
    `let record${m} = ${SLOTS + 1}u * tasks[tasks[task] + min(row + ${m}u, rowsLeft - 1u)];`;
  return `${bindings(profile)}${PRELUDE}
    fn dyadic(g: vec2f, along: f32, radial: f32, w: f32) -> vec2f {
      let v = (3.0 * radial - along) * w;
      return times(g, vec2f(along - radial + v * w, v));
    }

    @compute @workgroup_size(${WORKGROUP})
    fn main(@builtin(local_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
      let task = ${TASK_WORDS}u * (job.firstTask + group.x);
      let row = id.x * ${rows}u;
      let rowsLeft = tasks[task + 1u];
      ${each(rows, findRecord)}
      ${isPoint(tests) ? each(rows, loadPoint) : loadRwg}
      ${blended ? loadBlend : ""}
      ${each(rows, (m) => `let weight${m} = ${test(m, SLOTS - 1)}.xy;`)}
      let end = tasks[task + 3u];
      let stride = tasks[task + 5u];
      var at = tasks[task + 4u] + row;
      for (var j = tasks[task + 2u]; j < end; j++) {
        ${rwgPoints("source", source, sources === "rotated")}
        ${each(rows, (m) => `var sum${m} = vec2f();`)}
        ${lossy ? loadLoss : ""}
        ${each(6, (n) => each(points, (m) => term(m, n)))}
        ${each(rows, store)}
        at += stride;
      }
    }`;
}

/**
 * The shader that adds the field of point currents to each target's three results. A far field is left unprojected,
 * since the host can do that once for each target. The targets must fill whole workgroups.
 */
export function radiateShader(operator: Operator, far: boolean, profile: Profile): string {
  const project = operator === "K"
    ? `let uRe = cross(bRe, d); let uIm = cross(bIm, d);
       let eRe = uRe + uIm * w; let eIm = uIm - uRe * w;`
    : `let pRe = d * dot(bRe, d); let pIm = d * dot(bIm, d);
       let vRe = (3.0 * pRe - bRe) * w; let vIm = (3.0 * pIm - bIm) * w;
       let eRe = bRe - pRe + vRe * w - vIm; let eIm = bIm - pIm + vIm * w + vRe;`;
  const term = (m: number): string =>
    far ? `let g = wave(-dot(place${m}.xyz, source)); let eRe = bRe; let eIm = bIm;` : `
      let offset = place${m}.xyz - source;
      let r2 = dot(offset, offset); let q = inverseSqrt(r2); let w = q * INVERSE_K; let d = offset * q;
      let g = wave(excess(place${m}, source, r2 * q)) * q;
      ${project}`;
  const rows = POINTS_PER_INVOCATION;
  const store = (m: number): string =>
    each(3, (axis) => `results[3u * (row + ${m}u) + ${axis}u] += vec2f(re${m}[${axis}], im${m}[${axis}]);`);
  return `${bindings(profile)}${PRELUDE}
    @compute @workgroup_size(${WORKGROUP})
    fn main(@builtin(global_invocation_id) id: vec3u) {
      let row = id.x * ${rows}u;
      ${each(rows, (m) => `let place${m} = tests[row + ${m}u]; var re${m} = vec3f(); var im${m} = vec3f();`)}
      for (var j = 0u; j < job.sources; j++) {
        let source = job.data[${SLOTS}u * j].xyz;
        let bRe = job.data[${SLOTS}u * j + 1u].xyz;
        let bIm = job.data[${SLOTS}u * j + 2u].xyz;
        ${each(rows, (m) => `{ ${term(m)} re${m} += eRe * g.x - eIm * g.y; im${m} += eRe * g.y + eIm * g.x; }`)}
      }
      ${each(rows, store)}
    }`;
}
