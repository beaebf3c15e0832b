import type { Outcome } from '@core/data/outcome';
import { indices } from '@core/numeric/vector';
import type { Layer } from '@core/analysis/figures';
import type { Figure, ResultTable, Section } from '@core/analysis/sections';
import type { SubtypeModel } from './new-samples';
import type { Subtyping } from './sections';

function measureOf(outcome: Outcome): string {
  if (outcome.kind === 'continuous') return `Difference in ${outcome.name}`;
  return outcome.kind === 'binary'
    ? `Odds ratio for ${outcome.levels[1]}`
    : 'Time ratio (above 1 is longer)';
}

/** `ranges` holds, for each covariate, the middle 90% of its effect over resamples. */
export function effectsSections(
  result: Subtyping<SubtypeModel>,
  ranges: [number, number][] = [],
): Section[] {
  const { intercepts, covariates, kind } = result.fit.model.outcome;
  const isRatio = kind !== 'continuous';
  const shown = (effect: number) => (isRatio ? Math.exp(effect) : effect);
  const contrasts = intercepts.slice(1).map((intercept, at) => ({
    name: `${result.groupName(at + 2)} vs ${result.groupName(1)}`,
    effect: intercept - intercepts[0],
  }));
  const names = [...contrasts, ...covariates].map(({ name }) => name);
  const values = [...contrasts, ...covariates].map(({ effect }) => shown(effect));
  if (names.length === 0) return [];
  const measure = measureOf(result.input.outcome);
  const bars: Layer = {
    type: 'intervals',
    colour: 'ink',
    positions: ranges.map((_, at) => contrasts.length + at),
    values: values.slice(contrasts.length),
    low: ranges.map(([low]) => shown(low)),
    high: ranges.map(([, high]) => shown(high)),
  };
  const notes = [
    covariates.length > 0 &&
      'Effects are adjusted for each other; those of numeric covariates are per unit.',
    contrasts.length > 0 &&
      (result.fit.model.score
        ? 'Differences between subtypes follow from the scores that samples had while they were held out for tuning. They have no interval, and the tuning flatters them: go by the held-out patients.'
        : 'Differences between subtypes are the model’s, as if each sample’s subtype were known for certain. They have no interval and are overstated, as the subtypes were chosen to differ: go by the held-out patients.'),
    ranges.length > 0 &&
      'Bars span the middle 90% of the resampled fits; they are not confidence intervals.',
  ].filter((note) => note !== false);
  const figure: Figure = {
    type: 'figure',
    id: 'effects',
    title: 'Effects on the outcome (descriptive)',
    caption: notes.join(' '),
    chart: {
      type: 'plot',
      x: { label: measure, log: isRatio },
      y: { label: '', categories: names, reversed: true },
      layers: [
        { type: 'reference', axis: 'x', at: shown(0) },
        ...(ranges.length > 0 ? [bars] : []),
        { type: 'points', colour: 'ink', x: values, y: indices(names.length), labels: names },
      ],
    },
  };
  const table: ResultTable = {
    type: 'table',
    id: 'effects-table',
    title: 'Effects on the outcome (descriptive)',
    columns: [{ title: 'Term' }, { title: measure, format: 'number' }],
    rows: names.map((name, at) => [name, values[at]]),
  };
  return [{ id: 'effects', title: 'Effects', blocks: [figure, table] }];
}
