import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { parseField, type ReadOptions } from "../../../lib/formats/field/read.ts";
import { relativeDifference } from "../../support/dipoles.ts";

const HEADER = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im";
const ROWS = "30,45,1.5,0,0,-10\n90,22.5,0,0.1,-1,0\n", CLEAN = `${HEADER}\n${ROWS}`;

function read(content: string | Uint8Array, options: ReadOptions = {}) {
  const warnings: string[] = [], bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return { ...parseField(bytes, "scan.csv", { ...options, onWarning: (text) => warnings.push(text) }), warnings };
}

const SPELLINGS: Record<string, string | Uint8Array> = {
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
  "quoted decimal commas": CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(".", ","),
  "tabs, CRLF and a byte-order mark": `\ufeff${CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`,
  "CR alone": CLEAN.replaceAll("\n", "\r"),
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "UTF-16, big-endian": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
  "Windows-1252": Buffer.from(CLEAN.replaceAll("_deg", " (°)"), "latin1"),
  "NumPy's commented header": `# ${HEADER}\n${ROWS.replaceAll(",", " ")}`,
  "titles, comments and blank rows": `Scan 7, 12 May\n# theta, phi in degrees\n\n${HEADER}\n,,,,,\n# a\n${ROWS}\n`,
  "a comment after a row": CLEAN.replace("-10", "-10 # retaken, twice"),
  "extra columns": `note,${HEADER},t\n${ROWS.replace(/.+/g, '"a, b",$&,20')}`,
  "a row of units": `Theta,Phi,Re(Etheta),Im(Etheta),Re(Ephi),Im(Ephi)\ndeg,deg,V/m,V/m,V/m,V/m\n${ROWS}`,
  "a repeated header": CLEAN.replace("\n90", `\n${HEADER}\n90`),
  "aligned names with spaces": `θ [deg]  φ [deg]  Eθ real  Eθ imag  Eφ real  Eφ imag\n${ROWS.replaceAll(",", "   ")}`,
  "units inside the names": CLEAN.replace(/_(re|im)/g, " [V/m] $1"),
  "spaces, and a remark on one row": `${HEADER},remark\n${ROWS.replace("-10", "-10,taken twice")}`.replaceAll(
    ",",
    " ",
  ),
  "a table of settings above it": `Freq [GHz],Radius [m],Phi [deg]\n8,2.5,0\n\n${CLEAN}`,
  "rows lined up with tabs": `${HEADER.replaceAll(",", "\t")}\n${ROWS.replaceAll(",", "\t\t")}`,
  "a header lined up with tabs": `${HEADER.replaceAll(",", "\t\t")}\n${ROWS.replaceAll(",", "\t")}`,
  "names of two words between spaces": CLEAN.replace(/_(re|im)/g, " $1").replaceAll(",", " "),
  "units in words": CLEAN.replaceAll("_deg", " in degrees"),
  "signed θ": `${HEADER}\n-30,225,-1.5,0,0,10\n270,-157.5,0,-0.1,1,0\n`,
  "radians, dB and phase": "Theta (rad),PHI (rad),|Etheta| [dB],Etheta phase [deg],dB(Ephi),Ephi [rad]\n" +
    `${Math.PI / 6},${Math.PI / 4},${20 * Math.log10(1.5)},0,20,${-Math.PI / 2}\n${Math.PI / 2},${
      Math.PI / 8
    },-20,90,0,${Math.PI}\n`,
  "a report of HFSS":
    '"Phi [deg]","Theta [deg]","mag(rETheta) [mV]","ang_deg(rETheta) [deg]","re(rEPhi) [V]","im(rEPhi) [V]"\n' +
    "45,30,1500,0,0,-10\n22.5,90,100,90,-1,0\n",
};

for (const [name, content] of Object.entries(SPELLINGS)) {
  Deno.test(`a table with ${name} reads as the clean one`, () => {
    const { angles, values, zone, warnings } = read(content);
    ok(relativeDifference(angles!, [30, 45, 90, 22.5]) < 1e-12);
    ok(relativeDifference(values, [1.5, 0, 0, -10, 0, 0.1, -1, 0]) < 1e-12);
    deepEqual([zone, warnings.filter((text) => !text.includes(`not used: "remark"`))], ["unstated", []]);
  });
}

Deno.test("microvolts are read in each encoding, and refused where the µ is lost", () => {
  const text = "theta (°),phi (°),Etheta [dB(µV/m)],Etheta [°],Ephi [dB(µV/m)],Ephi [°]\n30,45,120,0,100,90\n";
  for (const bytes of [Buffer.from(text), Buffer.from(text, "latin1"), Buffer.from(`\ufeff${text}`, "utf16le")]) {
    ok(relativeDifference(read(bytes).values, [1, 0, 0, 0.1]) < 1e-12);
  }
  for (const lost of ["?", "\ufffd", "æ"]) throws(() => read(text.replaceAll("µ", lost)), /line 1: .*unit/);
});

Deno.test("UTF-16 without its mark is refused", () => {
  throws(() => read(Buffer.from(CLEAN, "utf16le")), /Save it as .*UTF-8/);
});

const REFUSALS: [string, RegExp][] = [
  [CLEAN.replaceAll(".", ","), /line 2: The row has 7 cells.*\n.*decimal marks/],
  [CLEAN.replaceAll(",", ";").replace("-10", "1,250"), /line 2: The decimal mark is ambiguous/],
  [CLEAN.replace("1.5", "Infinity"), /line 2: "Infinity" in the column "etheta_re"/],
  [CLEAN.replace("30", "#DIV/0!"), /line 2: The row's theta is missing/],
  [CLEAN.replace("ephi_im", "ephi_in"), /line 1: The header has no column for ephi_im/],
  [CLEAN.replace("theta_deg", "theta [grad]"), /unit of the column "theta \[grad\]"/],
  [CLEAN.replace("theta_deg", "theta_deg [rad]"), /unit of the column/],
  [`Theta,${HEADER}\n1,30,45,1,0,0,0\n`, /"Theta" and "theta_deg" mean the same/],
  ["theta,phi,etheta_re,etheta_im\n0.5,1.57,1,0\n", /degrees or radians/],
  ["theta,phi,etheta_mag,etheta_phase\n30,45,-3,10\n", /add \[dB\]/],
  [`freq,${HEADER}\n8,30,45,1,0,0,0\n`, /too low for Hz/],
  [CLEAN.slice(0, -6), /line 3: The file is cut off/],
  [`${HEADER}\n${"1,2,0,0,0,1.2345e-03\n".repeat(4)}`.slice(0, -5), /line 5: The file is cut off/],
  [`${HEADER},t\n1,2,3,4,5,6,20\n1,2,4,5,6,20\n`.replaceAll(",", " "), /line 3: .* which cell is empty/],
  [`${HEADER}\n`, /no rows/],
  ["theta_deg,phi_deg\n30,45\n", /no columns of readings/],
  ["x_m,y_m,z_m,ux,uy,uz,re,im\n1,0,0,0,0,0,1,0\n", /line 2: ux, uy, uz give no direction/],
];

Deno.test("an ambiguous or damaged table is refused with its cause", () => {
  for (const [content, message] of REFUSALS) throws(() => read(content), message);
});

Deno.test("rows with missing readings are skipped and counted", () => {
  const { values, warnings } = read(`${CLEAN}10,0,,,,\n20,0,1,NaN,0,0\n30,0,#N/A,0,0,0\n`);
  equal(values.length, 8);
  match(warnings.join(), /Skipped 3 rows .* line 4/);
});

Deno.test("the radius is r_m, else the flag, else the case's", () => {
  const own = `r_m [m],${HEADER}\n${ROWS.replace(/.+/g, "2,$&")}`;
  const radius = (content: string, options: ReadOptions) =>
    +Math.hypot(...read(content, options).positions.slice(0, 3)).toFixed(9);
  deepEqual([radius(own, { defaultRadius: 4 }), radius(own, { radius: 2 })], [2, 2]);
  deepEqual([radius(CLEAN, { radius: 3, defaultRadius: 4 }), radius(CLEAN, { defaultRadius: 4 })], [3, 4]);
  throws(() => read(own, { radius: 3 }), /contradicts/);
});

Deno.test("one polarisation gives one reading a position", () => {
  const { angles, polarisations, values, warnings } = read(`${HEADER}\n90,0,,,1,2\n`, { radius: 1 });
  match(warnings.join(), /No column holds etheta/);
  deepEqual([angles, [...values]], [undefined, [1, 2]]);
  ok(relativeDifference(polarisations, [0, 1, 0]) < 1e-12);
});

Deno.test("free readings at one place share a position until one repeats", () => {
  const rows = ["0,0,500,1,0,0", "100,0,500,2,0,0", "0,-0,500,0,1,0", "0,0,500,0.6,0.8,0"];
  const field = read(
    `X [mm],Y [mm],Z [mm],ux,uy,uz,re,im,bx,by,bz\n${rows.map((row) => `${row},1,0,0,0,-1\n`).join("")}`,
  );
  deepEqual([...field.positionOf], [0, 1, 0, 2]);
  deepEqual([...field.positions.slice(3, 6), field.polarisations[3], field.boresights![2]], [0.1, 0, 0.5, 1, -1]);
});
