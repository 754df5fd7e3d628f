import { registry } from "../../engine/tasks/registry.ts";
import { serve } from "./serve.ts";

serve(registry);
