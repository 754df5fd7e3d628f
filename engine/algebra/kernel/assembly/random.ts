/** How many words have been drawn. The next depends on this alone. */
export let randomPosition: u64 = 0;

export function seekRandom(position: u64): void {
  randomPosition = position;
}

/** SplitMix64 (Steele, Lea and Flood, 2014). */
export function randomWord(): u32 {
  const state = ++randomPosition * 0x9e3779b97f4a7c15;
  let mixed = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return <u32>((mixed ^ (mixed >> 31)) >> 32);
}

export function fillWithResidues(words: usize, count: i32, prime: u64): void {
  for (let index = 0; index < count; index++) store<u32>(words + 4 * index, <u32>((randomWord() * prime) >> 32));
}
