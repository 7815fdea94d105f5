// Tables without phase, in azimuth and elevation, and with one polarisation a row.
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { parseColumns } from "../../../lib/formats/field/csv.ts";
import { parseField } from "../../../lib/formats/field/read.ts";
import { encodeField } from "../../../lib/formats/field/write.ts";
import { intensities } from "../../../lib/pattern/directivity.ts";
import { linearReadings, ownComponents, sharesPhase } from "../../../lib/pattern/levels.ts";
import { asSpherical } from "../../../lib/pattern/spherical.ts";
import { close, readText } from "./support.ts";

const TWO = 20 * Math.log10(2), THREE = 20 * Math.log10(3);

/** |F|² in volts² of an isotropic antenna that radiates one watt: η/2π. */
const ONE_WATT = 59.958492;

const groupsOf = ({ phaseGroups }) => [...phaseGroups].map((group) => phaseGroups.indexOf(group));

Deno.test("levels are read as real values in groups of one", () => {
  for (
    const text of [
      `theta_deg,phi_deg,etheta_db,ephi_db\n60,90,${TWO},${THREE}`,
      "theta_deg,phi_deg,ephi_mag,etheta_mag\n-60,270,3,2",
      `theta_deg,phi_deg,Power V [dBm],Power H [dBm]\n60,90,${TWO},${THREE}`,
      `theta_deg,phi_deg,pol,level_db\n60,90,H,${THREE}\n60,90,V,${TWO}`,
      `x_m,y_m,z_m,ux,uy,uz,level_db\n0,0,1,1,0,0,${TWO}\n0,0,1,0,1,0,${THREE}`,
      "x_m,y_m,z_m,ux,uy,uz,power_mw\n0,0,1,1,0,0,4e3\n0,0,1,0,1,0,9e3",
    ]
  ) {
    const field = readText(text);
    close(field.values, [2, 0, 3, 0]);
    deepEqual([groupsOf(field), field.unit, field.warnings], [[0, 1], undefined, []], text);
  }
});

Deno.test("gain and EIRP are read as volts, in any of their units", () => {
  for (
    const [column, value, unit, watts] of [
      ["gain_dbi", 10, "gain", 10],
      ["dB(RealizedGainTotal) []", 10, "gain", 10],
      ["GainTotal []", 10, "gain", 10],
      ["Gain (dBd)", 7.85, "gain", 10],
      ["eirp_dbm", 20, "eirp", 0.1],
      ["Total EIRP [mW]", 100, "eirp", 0.1],
      ["ERP [dBW]", -2.15, "eirp", 1],
    ]
  ) {
    const field = readText(`theta_deg,phi_deg,${column}\n60,90,${value}`);
    deepEqual([field.unit, field.components], [unit, "total"], column);
    close(intensities(field), [ONE_WATT * watts], 1e-6);
  }
  equal(readText("theta_deg,phi_deg,Gain [dB]\n0,0,0\n10,0,-3").unit, undefined);
});

const TABLES = {
  levels: "theta_deg,phi_deg,etheta_db,ephi_db,r_m,frequency_hz,port\n60,90,-3,-7,2,3e9,A\n70,20,-4,-9,2,3e9,A",
  gains: "theta_deg,phi_deg,gain_theta_dbi,gain_phi_dbi,gain_dbi\n60,90,-3,-7,-1.5\n70,20,-4,-9,-2.8",
  hands: "theta_deg,phi_deg,eirp_rhcp_dbm,eirp_lhcp_dbm\n60,90,-3,-7\n-70,20,-4,-9",
  ludwig: "theta_deg,phi_deg,co_db,cx_db\n60,30,-3,-7\n-70,20,-4,-9",
  total: "theta_deg,phi_deg,eirp_dbm\n60,90,-3\n70,20,-4",
  cut: "angle_deg,re,im\n-10,1,2\n20,3,4",
  strengths: "x_m,y_m,z_m,ux,uy,uz,Level [dBµV/m]\n0,0,1,1,0,0,80\n0,1,1,0,1,0,70",
  slanted: "theta_deg,phi_deg,Probe angle [deg],level_db\n60,90,45,-3\n60,90,135,-7",
  grouped: "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im,phase_group\n60,9,1,2,3,4,a\n70,2,4,3,2,1,b",
  apart: "theta_deg,phi_deg,pol,re,im,phase_group\n60,9,0,1,2,a\n70,2,0,4,3,a\n60,9,90,3,4,b\n70,2,90,2,1,b",
};

Deno.test("every kind of table is written back with what it lacks", async () => {
  for (const [name, text] of Object.entries(TABLES)) {
    const field = readText(text), pieces = [...await encodeField("out.csv", field)];
    const again = parseField(await new Blob(pieces).bytes(), "out.csv");
    for (const key of ["values", "positions", "polarisations"]) close(again[key], field[key], 1e-8);
    deepEqual([again.unit, again.components], [field.unit, field.components], name);
    deepEqual(again.phaseGroups && groupsOf(again), field.phaseGroups && groupsOf(field), name);
  }
  deepEqual(groupsOf(readText(TABLES.grouped)), [0, 0, 2, 2]);
  deepEqual(groupsOf(readText(TABLES.apart)), [0, 1, 0, 1]);
  deepEqual(["grouped", "apart", "levels"].map((name) => sharesPhase(readText(TABLES[name]))), [true, false, false]);
});

Deno.test("levels are never turned into those of other polarisations", () => {
  equal(asSpherical(readText(TABLES.slanted)), undefined);
  const hands = ownComponents(readText(TABLES.hands)).map((part) => part ** 2 / ONE_WATT * 1e3);
  close(hands, [-3, -7, -4, -9].flatMap((dbm) => [10 ** (dbm / 10), 0]), 1e-6);

  const { polarisations, values } = linearReadings(readText("theta_deg,phi_deg,co_mag,cx_mag\n0,30,2,3"));
  close(polarisations, [1, 0, 0, 0, 1, 0]);
  close(values, [2, 0, 3, 0]);
  for (const name of ["total", "hands", "cut"]) throws(() => linearReadings(readText(TABLES[name])), /polarisation/);
});

Deno.test("there may be a group for every row of a long table", () => {
  const count = new Float64Array(5000).map((_, row) => row), ones = count.map(() => 1);
  const columns = Object.entries({ x_mm: count, y_m: ones, z_m: ones, ex_re: ones, ex_im: ones, phase_group: count });
  const [set] = parseColumns(columns.map(([name, values]) => ({ name, values })), "file").sets;
  equal(new Set(set.field({}).phaseGroups).size, 5000);
});

Deno.test("azimuth, elevation and a row for each polarisation give E_θ and E_φ", () => {
  for (
    const text of [
      "Elevation [deg],Azimuth [deg],etheta_re,etheta_im,ephi_re,ephi_im\n30,90,0,2,-3,0",
      "az,el,Eaz_re,Eaz_im,Eel_re,Eel_im\n90,30,-3,0,0,-2",
      "theta\tphi\tProbe angle [deg]\tre\tim\n60\t90\t270\t3\t0\n60\t90\t0\t0\t2",
      "theta,phi,Polarization,Mag,Angle [deg]\n60,90,Eφ,3,180\n60,90,Theta,2,90",
      "theta,phi,pol,re,im\n60,90,1,0,2\n60,90,2,-3,0",
      "theta,phi,S21 real,S21 imag\n60,90,0,2\n60,90,-3,0",
      `theta,phi,chi,re,im\n60,90,45,${-3 * Math.SQRT1_2},${Math.SQRT2}\n60,90,-45,${3 * Math.SQRT1_2},${Math.SQRT2}`,
    ]
  ) {
    const field = asSpherical(readText(text));
    close(field.angles, [60, 90]);
    close(field.values, [0, 2, -3, 0]);
  }
  const timed = readText("theta,phi,pol,re,im,time_s\n60,9,V,1,0,1\n70,9,V,1,0,2\n60,9,H,1,0,3\n70,9,H,1,0,4");
  deepEqual([...timed.times], [1, 3, 2, 4]);
  const cut = readText("Gain vs azimuth at one frequency\nAzimuth,Level [dB]\n10,-3\n20,-4");
  deepEqual([...cut.angles], [90, 10, 90, 20]);
  match(cut.warnings.join(), /cut at θ = 90°/);
});

Deno.test("HFSS's traces are rows, with their settings", () => {
  const trace = (phi) => `"dB(GainTotal) [] - Freq='2.4GHz' gap='1mm' Phi='${phi}deg'"`;
  const field = readText(`"Theta [deg]",${trace(0)},${trace(90)}\n10,10,0\n20,20,-10`);
  deepEqual([[...field.angles], field.frequency, field.warnings], [[10, 0, 20, 0, 10, 90, 20, 90], 2.4e9, []]);
  close(intensities(field), [10, 100, 1, 0.1].map((gain) => gain * ONE_WATT), 1e-6);
});

Deno.test("a table that could be misread as levels or as a cut is refused", () => {
  for (
    const [text, message] of [
      ["theta_deg,phi_deg,etheta_db,ephi_db,fase_t,fase_p\n1,2,3,4,5,6", /no column for the phase/],
      ["theta_deg,phi_deg,etheta_db,etheta_phase,ephi_db\n1,2,3,40,5", /ephi_phase/],
      ["theta_deg,Roll [deg],gain_dbi\n1,2,3", /no column for phi/],
      ["theta_deg,phi_deg,gain\n1,2,3", /ratio or in dB/],
      ["theta_deg,phi_deg,EIRP [dBi]\n1,2,3", /unit/],
      ["elevation_deg,azimuth_deg,gain_dbi\n120,0,3\n120,10,3", /horizon/],
      ["theta_deg,phi_deg,pol,level_db\n1,2,V,3\n1,2,rhcp,3", /line 3.*does not go with/],
      [TABLES.grouped.replace(",b", ","), /line 3.*phase_group is missing/],
    ]
  ) throws(() => readText(text), message);
  ok(!readText("theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im,gain_dbi\n1,2,3,4,5,6,7").phaseGroups);
});
