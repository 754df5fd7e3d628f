/** Like Promise.all over a map, with at most `width` calls open at once. No call starts after one has failed. */
export async function inParallel<Item, Output>(
  items: readonly Item[],
  width: number,
  work: (item: Item, index: number) => Promise<Output>,
): Promise<Output[]> {
  const outputs: Output[] = [];
  const errors: unknown[] = [];
  let next = 0;
  async function takeItems(): Promise<void> {
    while (next < items.length && errors.length === 0) {
      const index = next++;
      outputs[index] = await work(items[index], index);
    }
  }
  const takers = Math.min(width, items.length);
  await Promise.all(Array.from({ length: takers }, () => takeItems().catch((error) => errors.push(error))));
  if (errors.length > 0) throw errors[0];
  return outputs;
}
