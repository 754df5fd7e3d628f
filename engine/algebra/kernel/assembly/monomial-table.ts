import { allocate } from "./heap";
import { List } from "./list";
import { exponentsEnd, Monomial, monomialBytes } from "./monomial";

const onlyIndex = memory.data<i32>([0]);
const inserted = memory.data(4);

/** Numbers monomials in the order of their arrival. Open addressing, at most half full. */
@unmanaged
export class MonomialTable {
  count: i32;
  private records: List<v128>;
  /** A hash in the high half, and the monomial's index plus one in the low half. */
  private slots: List<u64>;
  private shift: u32;
  private one: Monomial;

  static create(): MonomialTable {
    const table = changetype<MonomialTable>(allocate(offsetof<MonomialTable>()));
    table.count = 0;
    table.records = List.create<v128>();
    table.slots = List.create<u64>();
    table.one = Monomial.create();
    table.clear();
    return table;
  }

  /** Valid until the next insertion. */
  @inline at(index: i32): Monomial {
    return changetype<Monomial>(this.records.data + <usize>index * monomialBytes);
  }

  /** Keeps room for as many monomials as there were, since one matrix is much like the last. */
  clear(): void {
    const expected = max(this.count, 16);
    this.count = 0;
    this.rehash(expected);
  }

  private rehash(capacity: i32): void {
    this.shift = clz(2 * capacity - 1);
    const slotCount = (<u64>1) << (32 - this.shift);
    this.records.length = this.count * <i32>(monomialBytes >> 4);
    this.records.reserve((slotCount >> 1) * (monomialBytes >> 4));
    this.slots.reset(slotCount);
    for (let index = 0; index < this.count; index++) {
      const hash = this.at(index).hash;
      let slot = <i32>(hash >> this.shift);
      while (this.slots.get(slot)) slot = (slot + 1) & (this.slots.length - 1);
      this.slots.set(slot, ((<u64>hash) << 32) | <u64>(index + 1));
    }
  }

  insert(monomial: Monomial): i32 {
    this.insertProducts(monomial, this.one, onlyIndex, 1, inserted);
    return load<i32>(inserted);
  }

  /**
   * Multiplies monomials of another table, whose first one is `sources`. It reads `count` of their indices at `terms`,
   * and writes those of the products to `products`.
   */
  insertProducts(factor: Monomial, sources: Monomial, terms: usize, count: i32, products: usize): void {
    if (2 * (this.count + count) > this.slots.length) this.rehash(this.count + count);
    // V8 would fetch each of these again for every term.
    const records = this.records.data;
    const slots = this.slots.data;
    const lastSlot = this.slots.length - 1;
    const shift = this.shift;
    const bytes = monomialBytes;
    const end = exponentsEnd;
    const factorHash = factor.hash;
    for (const termsEnd = terms + 4 * count; terms < termsEnd; terms += 4, products += 4) {
      const source = changetype<Monomial>(changetype<usize>(sources) + load<u32>(terms) * bytes);
      const hash = factorHash + source.hash;
      let slot = hash >> shift;
      let index = load<i32>(slots + 8 * slot) - 1;
      while (index >= 0) {
        const candidate = changetype<Monomial>(records + index * bytes);
        if (load<u32>(slots + 8 * slot, 4) === hash && candidate.isProduct(factor, source, end)) break;
        slot = (slot + 1) & lastSlot;
        index = load<i32>(slots + 8 * slot) - 1;
      }
      store<i32>(products, index < 0 ? this.append(slot, factor, source) : index);
    }
  }

  private append(slot: i32, a: Monomial, b: Monomial): i32 {
    const product = this.at(this.count);
    product.setProduct(a, b);
    this.slots.set(slot, ((<u64>product.hash) << 32) | <u64>(this.count + 1));
    return this.count++;
  }
}
