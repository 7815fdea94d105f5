import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import type { Ground, Model } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import type { Backend, Integrator } from "./integrator.ts";
import { openIntegrator } from "./open.ts";

/** The space that currents radiate in: free, or the half of it above a conducting floor. */
export interface Space {
  /** In rad/m. */
  wavenumber: number;
  /** α in nepers a metre, in a lossy solid, where the wavenumber is k − jα. */
  attenuation?: number;
  ground?: Ground;
}

/** A space, and the integrator that evaluates its Green's function. */
export interface Medium extends Space {
  integrator: Integrator;
  /** Where only a few rows will be filled, it spares the singular pass all the rest. */
  focus?: Focus;
}

/** Gives 1 for each triangle of a surface that a wanted row lies on. */
export type Focus = (surface: Surface) => Uint8Array;

/** The space that a model lies in. */
export function spaceOf({ frequency, ground }: Model): Space {
  return { wavenumber: wavenumber(frequency), ground };
}

/** A model's medium. Disposing of it releases the integrator. */
export async function openMedium(
  model: Model,
  options: { backend?: Backend } & RunOptions = {},
): Promise<Medium & Disposable> {
  const integrator = await openIntegrator(options);
  return { ...spaceOf(model), integrator, [Symbol.dispose]: () => integrator[Symbol.dispose]() };
}
