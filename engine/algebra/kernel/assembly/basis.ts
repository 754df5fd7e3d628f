import { List } from "./list";
import { Monomial } from "./monomial";
import { MonomialTable } from "./monomial-table";
import { Row } from "./row";
import { spend } from "./work";

export let basisMonomials: MonomialTable = changetype<MonomialTable>(0);
/** The monic polynomials whose leading monomials minimally generate those of all found so far, oldest first. */
export let basis: List<Row> = changetype<List<Row>>(0);
/** The masks of their leading monomials, side by side for a quick scan. */
export let leadMasks: List<u64> = changetype<List<u64>>(0);

export function startBasis(): void {
  basisMonomials = MonomialTable.create();
  basis = List.create<Row>();
  leadMasks = List.create<u64>();
}

export function leadOf(polynomial: Row): Monomial {
  return basisMonomials.at(polynomial.term(0));
}

export function appendToBasis(polynomial: Row): void {
  basis.push(polynomial);
  leadMasks.push(leadOf(polynomial).mask);
}

export function removeMultiplesOf(lead: Monomial): void {
  let kept = 0;
  for (let index = 0; index < basis.length; index++) {
    const mask = leadMasks.get(index);
    if (!(lead.mask & ~mask) && lead.divides(leadOf(basis.get(index)))) continue;
    basis.set(kept, basis.get(index));
    leadMasks.set(kept++, mask);
  }
  basis.length = leadMasks.length = kept;
}

/** The newest element whose leading monomial divides this one. */
export function findDivisor(monomial: Monomial): Row | null {
  const absent = ~monomial.mask;
  const masks = leadMasks.data;
  spend(basis.length >> 2);
  for (let index = basis.length - 1; index >= 0; index--) {
    if (!(load<u64>(masks + 8 * index) & absent) && leadOf(basis.get(index)).divides(monomial)) return basis.get(index);
  }
  return null;
}
