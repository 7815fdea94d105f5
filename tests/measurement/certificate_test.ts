import assert from "node:assert/strict";
import { parseCertificate } from "../../lib/reading/certificate.ts";

const parse = (text, run?) => parseCertificate(new TextEncoder().encode(text), "gains.csv", run);
const near = (value, wanted) => assert(Math.abs(value - wanted) < 1e-3, `${value} is not ${wanted}`);

Deno.test("a standard's gain is linear in dB between rows, and is never extrapolated", () => {
  const ratingAt = parse("Horn 7\nGain [dBi]\tFreq [MHz]\n16\t12000\n14\t8000\n15.5\t10000\n");
  assert.deepEqual([8e9, 9e9, 11.5e9, 12e9, 12.0001e9].map((f) => ratingAt(f).gainDbi), [14, 14.75, 15.875, 16, 16]);
  for (const outside of [7.9e9, 12.1e9]) assert.throws(() => ratingAt(outside), /does not reach/);
});

Deno.test("a gain is read in its own unit, and from its own column", () => {
  for (
    const [heading, row] of [
      ["Gain (dBd)", "7.85"],
      ["Gain [dB re half-wave dipole]", "7.85"],
      ["Gain (linear)", "10"],
      ["Gain (W/W)", "10"],
      ["Gain\nGHz,linear", "10"],
      ["Gain ripple (dBi),RealizedGain (dB)", "0.4,10"],
      ["U (dBi),Gain (dBi)", "0.4,10"],
      ["Gain uncertainty (dB),Gain (dBi)", "0.3,10"],
      ["Directivity (dBi),Gain (dBi),Realised gain (dBi)", "11,10.5,10"],
      ["Gain (numeric),Gain (dBi),Aperture efficiency (%)", "10,10,51"],
    ]
  ) {
    const rating = parse(`Frequency (GHz),${heading}\n5,${row}\n6,${row}\n`, { onWarning: assert.fail })(5.5e9);
    near(rating.gainDbi, 10);
    assert.equal(rating.efficiency, undefined);
  }
  const warnings = [];
  near(parse("f_ghz,horn gain (dB)\n5,10\n", { onWarning: (text) => warnings.push(text) })(5e9).gainDbi, 10);
  assert.match(warnings[0], /"horn gain \(dB\)" is taken as/);
  near(parse("Gains are in dBi\nf_ghz,gain\n5,10\n")(5e9).gainDbi, 10);
});

Deno.test("an efficiency is read in dB, in per cent or as a ratio", () => {
  for (const [heading, value] of [["efficiency_db", -3.0103], ["Total efficiency (%)", 50], ["Efficiency", 0.5]]) {
    near(parse(`frequency_hz;${heading}\n1e9;${value}\n`)(1e9).efficiency, 0.5);
  }
  assert.throws(() => parse("frequency_hz,efficiency\n1e9,50\n"), /line 2.*above 100 %/);
  assert.throws(() => parse("frequency_hz,efficiency\n1e9,-0.5\n"), /line 2.*lacks a possible efficiency/);
});

Deno.test("both of Satimo's layouts give gain and efficiency, each from its own column", () => {
  const older = "Reference for Data D2450.txt\t\t\t\r\n1st column=frequency [MHz]\t\t\t\r\n2nd column=S11 [dB]\r\n" +
    "3rd column=Reference gain [dB]\r\n4th column=Reference efficiency [dB]\r\n2400\t-15\t1\t-0.5\r\n2500\t-20\t2\t-1.5\r\n";
  const newer = "#ANTENNA_REF_FILE_V1\n\n#GainDataType: \tTypical\n#S11MeasurementDate: \t2020-01-02\n# Columns :\n" +
    "# Frequency | \tReturn Loss|\tEfficiency |\t   Gain    |\n#   (Mhz)   |\t   (dB)    |\t   (dB)    |\t   (dBi)   |\n" +
    "\t\t\t\n2400\t-15\t-0.5\t1\n2500\t-20\t-1.5\t2";
  for (const text of [older, newer].flatMap((text) => ["\t", ",", "  "].map((gap) => text.replaceAll("\t", gap)))) {
    const { gainDbi, efficiency } = parse(text)(2.45e9);
    near(gainDbi, 1.5);
    near(efficiency, 10 ** -0.1);
  }
  assert.throws(() => parse(newer.replace("-1.5", "")), /line 10.*lacks/);
});

Deno.test("a table that leaves a doubt is refused at its line", () => {
  for (
    const [text, message] of [
      ["frequency,gain\n8,14\n", /with its unit/],
      ["f_ghz,gain\n8,14\n", /line 1.*no unit of gain/],
      ["f_ghz,gain offset (dB)\n8,14\n", /one of gain or efficiency/],
      ["f_ghz,gain (linear),uncertainty\n8,14,1\n", /in dB or in per cent/],
      ["frequency_hz,gain_dbi\n8e9,14\n8e9,15\n", /line 3.*two gains/],
      ["frequency_hz,gain_dbi\n8e9,14\n9e9,\n10e9,15\n", /line 3.*lacks/],
      ["All gains are in dBd\nf_ghz,gain_db\n8,14\n", /line 2.*neither dBd nor dBi/],
      ["frequency_hz,gain_dbi\n", /no row/],
      ["f(GHz) Peak gain(dBi) Uncertainty(dB)\n8 14 0.3\n", /line 1.*4 names/],
      ["frequency_ghz,gain_dbi\n7,(13)\n8,14\n9,15\n", /line 2/],
      ["f (MHz),gain_dbi\n800,14\nf (GHz),gain_dbi\n9,15\n", /line 3/],
      ["frequency_ghz,Gain H (dBi),Gain V (dBi)\n8,14,13\n", /line 1.*"Gain H \(dBi\)" or "Gain V/],
    ]
  ) assert.throws(() => parse(text), message);
});

Deno.test("a certificate's own uncertainty is read as an expanded one, from a column or from a remark", () => {
  for (
    const [remark, heading, cells, wanted] of [
      ["", ",Uncertainty (dB)", ",0.5", 0.5],
      ["", ",U (dB)", ",0.5", 0.5],
      ["", ",± dB", ",0.5", 0.5],
      ["", ",uncertainty_db", ",0.5", 0.5],
      ["", ",Uncertainty 95 % (dB)", ",0.5", 0.5],
      ["", ",Standard uncertainty (dB)", ",0.25", 0.5],
      ["", ",Uncertainty k=1 [dB]", ",0.25", 0.5],
      ["", ",Uncertainty (%)", ",10", 0.4576],
      ["", ",Tol + (dB),Tol - (dB)", ",0.3,-0.5", 0.5],
      ["", ",S11 uncertainty (dB)", ",2", 0],
      ["", " ±0.5 dB", "", 0.5],
      ["# Uncertainties are for k = 1", ",Uncertainty (dB)", ",0.25", 0.5],
      ["# Expanded uncertainty: ±0.5 dB (k = 2, 95 %)", "", "", 0.5],
      ["Gain accuracy +/- 0,5 dB; return loss accuracy 2 dB", "", "", 0.5],
      ["# Uncertainty [dB]: 0.5", "", "", 0.5],
      ["# Horn of 15 dB, at 23 ± 2 °C", "", "", 0],
    ]
  ) {
    const text = `${remark}\nFreq (MHz),Gain (dBi)${heading}\n2300,1.76${cells}\n2500,1.76${cells}\n`;
    const { gainDbi, uncertaintyDb = 0 } = parse(text)(2.4e9);
    near(gainDbi, 1.76);
    assert(Math.abs(uncertaintyDb - wanted) < 1e-3, `${text} gives ${uncertaintyDb}`);
  }
  const satimo =
    "#ANTENNA_REF_FILE_V1\n#GainUncertainty: \t0.7 dB\n# Frequency |\tGain |\n# (Mhz) |\t(dBi) |\n800\t1\n";
  near(parse(satimo)(8e8).uncertaintyDb, 0.7);
});

Deno.test("between its rows, a certificate is as uncertain as its gain bends", () => {
  const gainAt = (gigahertz) => 20 * Math.log10(gigahertz);
  const ratingAt = parse(`f_ghz,gain_dbi\n${[2, 3, 4, 5, 6, 7].map((f) => `${f},${gainAt(f)}\n`).join("")}`);
  for (const gigahertz of [2.5, 4.2, 6.5]) {
    const { gainDbi, uncertaintyDb } = ratingAt(gigahertz * 1e9);
    assert(Math.abs(gainDbi - gainAt(gigahertz)) < uncertaintyDb && uncertaintyDb < 0.5);
  }
  assert.equal(ratingAt(4e9).uncertaintyDb, undefined);
});
