const STEMS = { parameter: ["h", "p", "q", "theta"], state: ["z", "w", "v", "xi"] };

/** Gives h1, h2, ... or z1, z2, ..., or another such series if the modeller's names belong to that one. */
export function numberedNames(kind: keyof typeof STEMS, taken: ReadonlySet<string>): () => string {
  const stemsInUse = new Set([...taken].flatMap((name) => /^(.*\D)\d+$/.exec(name)?.[1] ?? []));
  const stem = STEMS[kind].find((candidate) => !stemsInUse.has(candidate)) ?? STEMS[kind][0];
  let count = 0;
  return () => {
    while (taken.has(`${stem}${++count}`));
    return `${stem}${count}`;
  };
}
