import assert from "node:assert/strict";
import { join } from "node:path";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { checkReply } from "../../lib/plan/reply.ts";
import { buildBasis, compareFields, measure, readFields, writeField } from "../../mod.ts";
import { Folder, NEARFAR, ROOT } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import { ALONE, errorOf, FREQUENCY, SOURCES } from "../support/small_antenna.ts";

const FREQUENCIES = [0.9 * FREQUENCY, FREQUENCY];
const PORTS = { "left, upper": SOURCES.slice(0, 1), "2": SOURCES.slice(1) };
const LIVE = join(ROOT, "examples", "live");

const bases = [];
for (const frequency of FREQUENCIES) bases.push(await buildBasis({ ...ALONE, frequencies: [frequency] }));
const rowsOf = (folder) => folder.read("scan.csv").split("\n").filter((line) => /^-?\d/.test(line));

/** Both ports at each frequency, which is rounded as an analyser would. The second port is the noisier. */
function readings({ theta, phi, radius, measured }, frequencies = FREQUENCIES) {
  const point = sphericalPoints(Float64Array.of(theta, phi), radius);
  return frequencies.flatMap((frequency, i) =>
    Object.entries(PORTS).map(([port, sources]) => {
      const seed = 8 * measured + 2 * i + Number(port === "2");
      const { values } = addNoise(dipoleField(sources, frequency, point), port === "2" ? 38 : 55, seed);
      const [etheta, ephi] = [[values[0], values[1]], [values[2], values[3]]];
      return { frequency_hz: Math.round(frequency / 1e3) * 1e3, port, etheta, ephi };
    })
  );
}

const read = (next) => ({ readings: readings(next) });

Deno.test("a band's scan stops when every frequency and port meets the target", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv");
  const fits = await measure(bases, { log, target: 0.01, read });
  assert.equal(new Set(fits.map(({ frequency, port }) => `${frequency} ${port}`)).size, 4);
  for (const fit of fits) {
    const fieldAt = (points) => dipoleField(PORTS[fit.port], fit.frequency, points);
    assert.ok(fit.estimate.total <= 0.01 && await errorOf(fit, { fieldAt }) < 0.015);
  }
  assert.ok(rowsOf(folder).length < 4 * 70);
});

Deno.test("a reply that is incomplete or malformed is refused, and the log is as it was", async () => {
  using folder = new Folder();
  const options = { log: folder.file("scan.csv"), candidates: sphereGrid(45, 5) };
  const good = (next) => {
    if (next.measured === 2) throw new Error("unplugged");
    return read(next);
  };
  await assert.rejects(measure(bases, { ...options, count: 9, read: good }), /unplugged/);
  const before = folder.read("scan.csv");

  const changed = (list, change) => ({ readings: [{ ...list[0], ...change }, ...list.slice(1)] });
  const faults = [
    [(list) => ({ readings: list.slice(0, -1) }), /no reading for the port .* at 299.7925 MHz/],
    [(list) => ({ readings: [...list, list[0]] }), /two readings for/],
    [(list) => changed(list, { port: "C" }), /has the port "C".*but the log has/],
    [(list) => changed(list, { port: undefined }), /Some readings name a port/],
    [(list) => changed(list, { port: "a\nb" }), /no name/],
    [(list) => changed(list, { frequency_hz: "3 GHz" }), /Entry 1 .* no frequency/],
    [(list) => changed(list, { ephi: [0] }), /Entry 1 .* finite numbers/],
    [(list) => changed(list, { theta_deg: 3 }), /place of its own/],
    [(list) => ({ etheta: list[0].etheta, ephi: list[0].ephi }), /no frequency/],
    [(list) => ({ readings: list, skip: true }), /more than one/],
    [() => ({ readings: [] }), /not a list/],
    [() => ({ skip: "yes" }), /not a reading/],
    [() => null, /not a reading/],
  ];
  const asked = { theta: 90, phi: 0, radius: 5, frequencies: FREQUENCIES, ports: Object.keys(PORTS), measured: 2 };
  for (const [reply, message] of faults) {
    assert.throws(() => checkReply(reply(readings(asked)), asked), badInput(message));
  }

  const [[reply, message]] = faults;
  await assert.rejects(
    measure(bases, { ...options, count: 9, read: (next) => reply(readings(next)) }),
    badInput(message),
  );
  assert.equal(folder.read("scan.csv"), before);
});

Deno.test("a stop that was written in part is measured again, and a log keeps frequencies that have no basis", async () => {
  using folder = new Folder();
  const warnings = [], onWarning = (text) => warnings.push(text);
  const options = { log: folder.file("scan.csv"), candidates: sphereGrid(45, 5), read, onWarning, correct: [] };
  await measure([bases[0]], { ...options, count: 3 });
  const whole = folder.read("scan.csv").trimEnd().split("\n");
  assert.equal(whole.length, 1 + 3 * 4);

  folder.write("scan.csv", `${whole.slice(0, -1).join("\n")}\n`);
  const fits = await measure(bases, { ...options, count: 4 });
  assert.match(warnings.join(), /last position lacks some readings/);
  assert.deepEqual(folder.read("scan.csv").split("\n").slice(9, 12), whole.slice(9, 12).map((row) => `# ${row}`));
  assert.deepEqual(fits.map(({ samples }) => samples.positions.length / 3), [4, 4, 4, 4]);

  const other = await buildBasis({ ...ALONE, frequencies: [0.5 * FREQUENCY] });
  await assert.rejects(measure([...bases, other], { ...options, count: 5 }), badInput(/149.8962 MHz/));
});

Deno.test("the example drives its simulated analyser, and goes on from a command that was refused a reply", async () => {
  using folder = new Folder();
  const flags = ("--target 0.01 --log scan.csv -o far.csv --step 15 --scan-radius 0.5m --report far.html " +
    "--gain-standard standard.csv --standard-gain 1.76 --limits limits.toml").split(" ");
  // The standard is a short dipole as strong as the simulated ones, so the limits hold only once it is applied.
  const upright = [dipole("electric", [0, 0, 0], [0, 0, 1])];
  const standards = [2.8e9, 3e9, 3.2e9].map((frequency) => {
    const broadside = Math.hypot(...dipoleField(upright, frequency, sphericalPoints(Float64Array.of(90, 0))).values);
    const field = dipoleField(upright, frequency, sphereGrid(15, 0.5));
    return { ...field, frequency, values: field.values.map((value) => 0.008 * value / broadside) };
  });
  await writeField(folder.file("standard.csv"), standards);
  folder.write("limits.toml", '[[limit]]\nfigure = "gain_dbi"\nmin = 1.5\nmax = 2\n');
  const args = [...NEARFAR, "measure", join(LIVE, "case.toml"), ...flags];

  const command = new Deno.Command(Deno.execPath(), {
    args,
    cwd: folder.path,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  });
  const child = command.spawn();
  await new Blob(['{"skip": true}\n\n{"readings": [\n']).stream().pipeTo(child.stdin);
  const [request] = (await new Response(child.stdout).text()).split("\n", 1).map((line) => JSON.parse(line));
  assert.match(
    await new Response(child.stderr).text(),
    /standard input, line 3: This is not a reply.*\n.*0 positions so far/,
  );
  assert.equal((await child.status).code, 2);
  assert.deepEqual([request.frequencies_hz, request.estimated_error], [[2.8e9, 3e9, 3.2e9], 1]);

  const { code, stdout, stderr } = await folder.run("python3", [
    "-B",
    join(LIVE, "client.py"),
    Deno.execPath(),
    ...args,
  ]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, new RegExp(`3.2 GHz, port B: ${rowsOf(folder).length / 6} positions, estimated error 0.00`));
  const skips = folder.read("scan.csv").match(/^# skipped.*/gm);
  assert.equal(skips[0], `# skipped,${Object.values(request.next)}`);
  assert.ok(skips.length > 1 && skips.slice(1).every((line) => line.split(",")[1] > 150));
  assert.ok(rowsOf(folder).some((row) => !Number.isInteger(Number(row.split(",")[0]))));

  assert.match(folder.read("far.html"), /<svg/);

  const sources = { A: dipole("electric", [0.008, 0, 0], [0, 0, 1]), B: dipole("electric", [0, 0, 0.008], [0, 1, 0]) };
  const fields = await readFields(folder.file("far.csv"));
  assert.equal(fields.length, 6);
  for (const field of fields) {
    const truth = dipoleField([sources[field.port]], field.frequency, sphereGrid(15));
    assert.ok(compareFields(field, truth, { relative: true }).total < 0.01);
  }
});
