import { allocate } from "./heap";
import { List } from "./list";
import { Monomial, monomialBytes } from "./monomial";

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

  /** Valid until the next `reserve`. */
  @inline at(index: i32): Monomial {
    return changetype<Monomial>(this.records.data + <usize>index * monomialBytes);
  }

  /** Keeps room for as many monomials as there were, since one matrix is much like the last. */
  clear(): void {
    const expected = max(this.count, 16);
    this.count = 0;
    this.rehash(expected);
  }

  /** Must precede insertions. */
  @inline reserve(additional: i32): void {
    const needed = this.count + additional;
    if (2 * needed > this.slots.length) this.rehash(needed);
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
    this.reserve(1);
    return this.insertProduct(monomial, this.one);
  }

  @inline insertProduct(a: Monomial, b: Monomial): i32 {
    const hash = a.hash + b.hash;
    let slot = <i32>(hash >> this.shift);
    let entry = this.slots.get(slot);
    while (entry && !(<u32>(entry >> 32) === hash && this.at(<i32>entry - 1).isProduct(a, b))) {
      slot = (slot + 1) & (this.slots.length - 1);
      entry = this.slots.get(slot);
    }
    return entry ? <i32>entry - 1 : this.append(slot, a, b);
  }

  private append(slot: i32, a: Monomial, b: Monomial): i32 {
    const product = this.at(this.count);
    product.setProduct(a, b);
    this.slots.set(slot, ((<u64>product.hash) << 32) | <u64>(this.count + 1));
    return this.count++;
  }
}
