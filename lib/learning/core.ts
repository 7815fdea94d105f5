/** An antenna is usually well inside its box: these are box currents that radiate as sources near its middle do. */
import type { Basis } from "../basis/basis.ts";
import { CORE_COLUMNS, coreCurrents } from "../basis/core.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { boxesAsMounted } from "../geometry/mount.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { SourceTerm } from "./term.ts";
import type { View } from "./view.ts";

const cores = new WeakMap<Basis, SourceTerm | undefined>();

/** With a variance for each small box. Large boxes have no core. */
export async function coreTerm(basis: Basis, { backend, signal }: ResponseOptions): Promise<SourceTerm | undefined> {
  if (!cores.has(basis)) {
    const antenna = { frequency: basis.model.frequency, boxes: boxesAsMounted(basis.model) };
    cores.set(basis, await termOf(basis, await coreCurrents(antenna, { backend, signal })));
  }
  return cores.get(basis);
}

/** Beside nested cores the whole box has this share of their field, for each core that comes before it. */
const WHOLE_BOX = 0.3;

/**
 * Columns whose strongest fields are those of the middle of each box, and whose weaker ones come from further out. The
 * antenna's own scan, if there is one, is as strong as the middle.
 */
export async function gradedColumns(
  view: View,
  antenna: SourceTerm,
  isolated?: SourceTerm,
): Promise<Matrix | undefined> {
  const { basis, options: { backend, signal } } = view;
  const boxes = { frequency: basis.model.frequency, boxes: boxesAsMounted(basis.model) };
  const cores = await termOf(basis, await coreCurrents(boxes, { backend, signal, nested: true }));
  if (!cores) return undefined;

  const columns = await cores.columnsAt(view);
  const sized = async (term: SourceTerm, share: number): Promise<Matrix> => {
    const own = await view.columnsOf(term);
    return own.copy().scale(share * columns.norm() / own.norm());
  };
  const whole = await sized(antenna, WHOLE_BOX ** Math.ceil(Math.max(...cores.sizes) / CORE_COLUMNS));
  return Matrix.beside([columns, whole, ...isolated ? [await sized(isolated, 1)] : []]);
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
