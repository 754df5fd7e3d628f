export { GeneratedField } from "../../identifiability/subfield/generated-field.ts";
