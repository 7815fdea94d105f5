/** Fails unless the program can open OpenBLAS, so that ./task need keep no list of places of its own. */
import { library } from "../ffi/library.ts";

library();
