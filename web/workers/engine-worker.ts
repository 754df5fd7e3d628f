import { registry } from "../../engine/pipeline/registry.ts";
import { serve } from "./serve.ts";

serve(registry);
