import { serve } from "../../../batch/threads/serve.ts";
import { testRegistry } from "./works.ts";

serve(testRegistry);
