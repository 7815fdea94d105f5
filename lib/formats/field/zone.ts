/** Angles with no radius are taken as a far field, unless their file says otherwise. */
import { InputError } from "../../common/errors.ts";
import type { Field } from "../../pattern/field.ts";

/** A field as it was read. */
export interface ZonedField extends Field {
  /** Whether its file says that it is a near field, even if not at what radius. */
  knownNear?: boolean;
}

/** Refuses a near field that lacks its radius, before it is taken for a far one. */
export function checkMayBeFar({ zone, knownNear, file }: ZonedField): void {
  if (zone !== "unstated" || !knownNear) return;
  throw new InputError("The file holds a near field, and gives no scan radius.", {
    file,
    remedy: "Find its far field with `nearfar transform`, and give the option `radius`.",
  });
}
