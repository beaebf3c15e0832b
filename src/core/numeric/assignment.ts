import { transpose, type Matrix } from './matrix';

/**
 * The one-to-one matching of rows to columns with the greatest total score, by shortest augmenting
 * paths (the Hungarian method). Gives each row's column, or −1 for a row left over.
 */
export function bestMatching(scores: Matrix): number[] {
  const { rows, columns, values } = scores;
  const columnOfRow = new Array<number>(rows).fill(-1);
  if (rows > columns) {
    bestMatching(transpose(scores)).forEach((row, column) => (columnOfRow[row] = column));
    return columnOfRow;
  }
  const rowOfColumn = new Int32Array(columns).fill(-1);
  const rowPrice = new Float64Array(rows);
  const columnPrice = new Float64Array(columns);
  for (let newRow = 0; newRow < rows; newRow++) {
    const distance = new Float64Array(columns).fill(Infinity);
    const cameFrom = new Int32Array(columns);
    const settled = new Set<number>();
    let reach = 0;
    let nearest = -1;
    for (let row = newRow; row >= 0; row = rowOfColumn[nearest]) {
      nearest = -1;
      for (let column = 0; column < columns; column++) {
        if (settled.has(column)) continue;
        const via = reach - values[row * columns + column] - rowPrice[row] - columnPrice[column];
        if (via < distance[column]) {
          distance[column] = via;
          cameFrom[column] = row;
        }
        if (nearest < 0 || distance[column] < distance[nearest]) nearest = column;
      }
      reach = distance[nearest];
      if (!Number.isFinite(reach)) throw new Error('Matching needs finite scores.');
      settled.add(nearest);
    }
    rowPrice[newRow] += reach;
    for (const column of settled) {
      if (column !== nearest) rowPrice[rowOfColumn[column]] += reach - distance[column];
      columnPrice[column] -= reach - distance[column];
    }
    for (let column = nearest; column >= 0;) {
      const row = cameFrom[column];
      rowOfColumn[column] = row;
      [columnOfRow[row], column] = [column, columnOfRow[row]];
    }
  }
  return columnOfRow;
}
