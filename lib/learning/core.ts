/** An antenna is usually well inside its box: these are box currents that radiate as sources near its middle do. */
import type { Basis } from "../basis/basis.ts";
import { coreCurrents } from "../basis/core.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { boxesAsMounted } from "../geometry/mount.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { SourceTerm } from "./term.ts";

const cores = new WeakMap<Basis, SourceTerm | undefined>();

/** With a variance for each small box. Large boxes have no core. */
export async function coreTerm(basis: Basis, { backend, signal }: ResponseOptions): Promise<SourceTerm | undefined> {
  if (!cores.has(basis)) {
    const antenna = { frequency: basis.model.frequency, boxes: boxesAsMounted(basis.model) };
    cores.set(basis, await termOf(basis, await coreCurrents(antenna, { backend, signal })));
  }
  return cores.get(basis);
}

async function termOf({ excitation }: Basis, ofBoxes: Matrix[]): Promise<SourceTerm | undefined> {
  if (ofBoxes.length === 0) return undefined;
  const box = Matrix.beside(ofBoxes);
  const platform = await multiply(excitation, box);
  return {
    kind: "source",
    name: "core",
    sizes: ofBoxes.map(({ cols }) => cols),
    dispersion: Infinity,
    columnsAt: (view) => view.readingsOf({ box, platform }),
    currentsOf: async (amounts) => ({ box: await multiply(box, amounts), platform: await multiply(platform, amounts) }),
  };
}
