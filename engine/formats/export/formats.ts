/** Each format that a model can be written in, with its file extensions. */
export const EXTENSIONS = {
  ode: [".ode", ".txt"],
  json: [".json"],
  sbml: [".xml", ".sbml"],
  petab: [".yaml", ".yml"],
  julia: [".jl"],
  python: [".py"],
  latex: [".tex"],
} as const;

export type Format = keyof typeof EXTENSIONS;

export const FORMATS = Object.keys(EXTENSIONS) as Format[];

export function formatOfPath(path: string): Format | undefined {
  return FORMATS.find((format) => EXTENSIONS[format].some((extension) => path.toLowerCase().endsWith(extension)));
}
