import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { indices, mean, present, variance } from '@core/numeric/vector';
import type { Study } from './input';

export interface ItemSummary {
  mean: number;
  variance: number;
  /** Relative to the first item of its trait. */
  loading: number;
}

/** The answers, with each category replaced by a value between its cut points. */
export function roughAnswers({ answers, items }: Study): Matrix {
  return matrixOf(answers.rows, answers.columns, (subject, cell) => {
    const answer = answers.values[subject * answers.columns + cell];
    const { cuts } = items[cell % items.length];
    if (cuts.length === 0 || Number.isNaN(answer)) return answer;
    const beyond = cuts.length === 1 ? 2.4 : (cuts[cuts.length - 1] - cuts[0]) / 2;
    return (
      ((cuts[answer - 1] ?? cuts[0] - beyond) + (cuts[answer] ?? cuts[answer - 1] + beyond)) / 2
    );
  });
}

/** Over all waves. A reverse-scored item starts with a negative loading. */
export function summariseItems(study: Study): ItemSummary[] {
  const { values } = roughAnswers(study);
  const columns = indices(study.items.length).map((item) => {
    const column = values.filter((_, at) => at % study.items.length === item);
    const given = present(column);
    return { column, mean: mean(given), variance: variance(given) };
  });
  return study.traits.flatMap(({ items }) => {
    const first = columns[items[0]];
    return items.map((item) => {
      const { column, ...moments } = columns[item];
      const products = column.map(
        (value, at) => (value - moments.mean) * (first.column[at] - first.mean),
      );
      const direction = mean(present(products)) < 0 ? -1 : 1;
      return { ...moments, loading: direction * Math.sqrt(moments.variance / first.variance) };
    });
  });
}
