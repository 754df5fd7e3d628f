/** Factors a square matrix of doubles with partial pivoting, in place. The result solves a system, in place too. */
export function factorLu(rows: Float64Array[]): (vector: Float64Array) => void {
  const size = rows.length;
  const swaps = new Int32Array(size);
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    }
    swaps[column] = best;
    [rows[column], rows[best]] = [rows[best], rows[column]];
    const pivot = rows[column];
    for (let index = column + 1; index < size; index++) {
      const row = rows[index];
      // Reaction networks are sparse, so most rows end here.
      if (row[column] === 0) continue;
      row[column] /= pivot[column];
      const factor = row[column];
      for (let other = column + 1; other < size; other++) row[other] -= factor * pivot[other];
    }
  }
  return (vector) => {
    for (let index = 0; index < size; index++) {
      const row = rows[index];
      let value = vector[swaps[index]];
      vector[swaps[index]] = vector[index];
      for (let column = 0; column < index; column++) value -= row[column] * vector[column];
      vector[index] = value;
    }
    for (let index = size - 1; index >= 0; index--) {
      const row = rows[index];
      let value = vector[index];
      for (let column = index + 1; column < size; column++) value -= row[column] * vector[column];
      vector[index] = value / row[index];
    }
  };
}
