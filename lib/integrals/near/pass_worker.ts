import { serve } from "../../linalg/crew.ts";
import { integratePairs } from "./pass.ts";

serve({ integratePairs });
