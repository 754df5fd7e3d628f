// Rows whose entries are power series in e, known up to one precision.
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { convolve } from "../../model/series/convolution.ts";
import type { Series } from "../../model/series/phases.ts";

export type SeriesRow = readonly Series[];

/**
 * Rows with the same span that are independent over the field of series, whatever their unknown terms are. Each pivot
 * has the lowest order left, so the elimination loses no precision.
 */
export function independentRows(field: PrimeField, rows: readonly SeriesRow[]): SeriesRow[] {
  const independent: SeriesRow[] = [];
  let left = rows;
  for (let order = 0; left.length > 0 && order < (left[0][0]?.length ?? 0); ) {
    const pivot = left.find((row) => row.some((entry) => entry[order] !== 0));
    if (!pivot) {
      order++;
      continue;
    }
    independent.push(pivot);
    const column = pivot.findIndex((entry) => entry[order] !== 0);
    left = left.filter((row) => row !== pivot).map((row) => eliminate(field, row, pivot, column, order));
  }
  return independent;
}

function eliminate(field: PrimeField, row: SeriesRow, pivot: SeriesRow, column: number, order: number): SeriesRow {
  if (!row[column].some(Boolean)) return row;
  const divisor = pivot[column];
  const inverse = field.inv(divisor[order]);
  const quotient = new Int32Array(divisor.length - order);
  for (let k = 0; k < quotient.length; k++) {
    quotient[k] = field.mul(
      field.sub(row[column][order + k], convolve(quotient, 0, divisor, order + k, k, field.prime)),
      inverse,
    );
  }
  return row.map((entry, j) =>
    entry.map((value, k) =>
      k < order ? value : field.sub(value, convolve(quotient, 0, pivot[j], k, k - order + 1, field.prime)),
    ),
  );
}

/** The coefficient of each power of e in each row. They would be the rows if the events had been tried at all times. */
export function coefficientRows(rows: readonly SeriesRow[]): number[][] {
  return rows.flatMap((row) => Array.from(row[0], (_, k) => row.map((entry) => entry[k])));
}
