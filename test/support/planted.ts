import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

/** TSV of 120 genes × 30 samples, with genes 1–20 raised in samples 1–8. */
export function plantedMatrix(seed = 1, sampleName = (number) => `S${number}`) {
  const random = new Random(seed, 'planted');
  const samples = indices(30);
  const rows = indices(120).map((gene) => [
    `G${gene + 1}`,
    ...samples.map((sample) => random.normal(gene < 20 && sample < 8 ? 6 : 0).toFixed(3)),
  ]);
  const header = ['gene', ...samples.map((sample) => sampleName(sample + 1))];
  return [header, ...rows].map((row) => `${row.join('\t')}\n`).join('');
}
