import { bestMatching } from '@core/numeric/assignment';
import { zeros } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';

/** The found class (from 0) that stands for each true one, and the share of subjects that agree. */
export function matchClasses({ labels, probabilities: { columns: k } }, truth) {
  const counts = zeros(k, k);
  labels.forEach((label, at) => counts.values[(truth.labels[at] - 1) * k + label - 1]++);
  const matched = bestMatching(counts);
  const right = sum(matched.map((found, real) => counts.values[real * k + found]));
  return { matched, accuracy: right / labels.length };
}
