import type { Run } from '../../analysis/run';
import { listed } from '../../data/text';
import { indices } from '../../numeric/vector';
import { groupNouns } from '../subjects';
import { associate, clinicalVariables, splitsOf, type Variable } from './variables';

const STRONG = 0.6;

/** Also when just one group of several coincides with a batch. */
function follows(variable: Variable, labels: number[]): boolean {
  const count = Math.max(...labels);
  const singly =
    count > 2
      ? indices(count).map((group) => labels.map((label) => label && (label === group + 1 ? 1 : 2)))
      : [];
  return [labels, ...singly].some((split) => {
    const found = associate(variable, split);
    return found !== null && found.effect >= STRONG && found.p < 0.01;
  });
}

/** One warning per column that is named like a batch or site and that the result mostly follows. */
export function technicalWarnings(run: Run): string[] {
  const splits = splitsOf(run);
  const technical = clinicalVariables(run).variables.filter(({ isTechnical }) => isTechnical);
  return technical.flatMap((variable) => {
    const following = splits.filter(({ labels }) => follows(variable, labels));
    if (following.length === 0) return [];
    const names = following.map(({ name, bicluster }) =>
      bicluster ? name : `the ${groupNouns(run)}`,
    );
    return (
      `Membership of ${listed(names)} largely follows "${variable.column.name}". If that column is ` +
      'technical, such as a batch or a site, the result may reflect how the data were collected ' +
      'and not biology. Correct for it, or see whether the result holds within each of its values.'
    );
  });
}
