/** A gain standard's calibration table: realised gain against frequency. */
import { InputError } from "../common/errors.ts";
import { agree } from "../formats/field/choose.ts";
import { Table } from "../formats/text_table.ts";

const FREQUENCY = /^f(req(uency)?)?(?![a-z])/i, GAIN = /gain|dbi/i;

/** Parses a table of frequency and gain in dBi. The gain is linear in dB between its rows, and unknown beyond them. */
export function parseGainCurve(bytes: Uint8Array, file: string): (frequency: number) => number {
  const columnsOf = (names: string[]): number[] =>
    [FREQUENCY, GAIN].map((word) => names.findIndex((n) => word.test(n)));
  const table = Table.open(bytes, file, (names) => {
    const [frequency, gain] = columnsOf(names);
    return frequency >= 0 && gain >= 0 && frequency !== gain ? names.length : 0;
  });
  const unit = table?.names[columnsOf(table.names)[0]].match(/[kmg]?hz/i)?.[0];
  if (!table || !unit) {
    throw new InputError("The table needs a column of frequency, with its unit, and one of gain.", {
      file,
      line: table?.line,
      remedy: "Head them frequency_hz (or frequency_ghz) and gain_dbi.",
    });
  }
  const { columns: [frequencies, gains], lines } = table.read(columnsOf(table.names));
  const hertz = 1000 ** ["hz", "khz", "mhz", "ghz"].indexOf(unit.toLowerCase());
  const rows = Array.from(lines, (line, i) => ({ line, frequency: hertz * frequencies[i], gain: gains[i] }))
    .sort((a, b) => a.frequency - b.frequency);
  const gap = rows.find(({ frequency, gain }) => !Number.isFinite(frequency + gain));
  if (gap || rows.length === 0) {
    const problem = gap ? "This row lacks its frequency or its gain." : "The table has no row of numbers.";
    throw new InputError(problem, { file, line: gap?.line, remedy: "Give two plain numbers a row, without units." });
  }
  const clash = rows.find((row, i) => row.frequency === rows[i - 1]?.frequency && row.gain !== rows[i - 1].gain);
  if (clash) throw new InputError("This frequency has two gains.", { file, line: clash.line, remedy: "Keep one." });

  return (frequency) => {
    const above = rows.findIndex((row) => row.frequency >= frequency), high = rows.at(above), low = rows[above - 1];
    if (high && low) {
      return low.gain + (high.gain - low.gain) * (frequency - low.frequency) / (high.frequency - low.frequency);
    }
    if (high && agree(high.frequency, frequency)) return high.gain;
    throw new InputError(`The table does not reach ${frequency / 1e9} GHz.`, {
      file,
      remedy: "Add rows to cover the band, and check the unit of its frequencies.",
    });
  };
}
