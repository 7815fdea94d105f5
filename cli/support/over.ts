import type { Option } from "commander";
import { option } from "./command.ts";
import { badValue, listOf, numberWhere } from "./values.ts";

const EXPECTED = "a relative permittivity and a conductivity in S/m, with points for decimals, such as 5,0.01";

export function overOption(): Option {
  const description = "give the field over ground of this permittivity and conductivity, in place of the metal floor";
  return option("--over <ε,σ>", description, (text) => {
    const values = listOf(numberWhere(EXPECTED, (value) => value >= 0))(text);
    if (values.length !== 2) throw badValue(text, EXPECTED);
    return values;
  });
}
