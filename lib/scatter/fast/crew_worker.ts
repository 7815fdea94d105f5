import { serve } from "../../linalg/crew.ts";
import { TRADES } from "./trades.ts";

serve(TRADES);
