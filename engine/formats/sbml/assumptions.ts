/** The choices made in reading a model. One that is made for many names is stated once, followed by them all. */
export class Assumptions {
  private readonly names = new Map<string, Set<string>>();

  add(choice: string, name?: string): void {
    const names = this.names.get(choice) ?? new Set();
    this.names.set(choice, name === undefined ? names : names.add(name));
  }

  addAll(choice: string, names: Iterable<string>): void {
    for (const name of names) this.add(choice, name);
  }

  list(): string[] {
    return [...this.names].map(([choice, names]) => (names.size > 0 ? `${choice}: ${[...names].join(", ")}` : choice));
  }
}
