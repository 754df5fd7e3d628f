/** An entry point of the build: beside this code in a bundle, and in dist/ when this runs from its source. */
export function builtFile(name: string): URL {
  return new URL(import.meta.url.endsWith(".ts") ? `../dist/${name}` : name, import.meta.url);
}
