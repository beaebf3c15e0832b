import type { Layer, Plot } from '@core/analysis/figures';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { formatNumber, formatPercent } from '@core/data/text';
import { extent, indices, linearSpace, mean, sortedQuantile } from '@core/numeric/vector';
import { FOLDS } from './cross-validation';
import type { Result } from './wording';

const MOST_POINTS = 1500;
const SOURCES = [
  { source: 'fromCovariates', name: 'From covariates alone' },
  { source: 'fromEarlier', name: 'With earlier visits' },
] as const;

function errorBlocks({ fit, input }: Result): Block[] {
  const { heldOut } = fit.details;
  const { centre, scale } = fit.model.recipe.response;
  const [measure] = input.visits.measures;
  const every = Math.ceil(heldOut.length / MOST_POINTS);
  const drawn = heldOut.filter((_, at) => at % every === 0);
  const observed = drawn.map(({ last }) => centre + scale * last);
  const panels = SOURCES.map(({ source, name }, category): Plot => ({
    type: 'plot',
    title: name,
    x: { label: `Predicted ${measure}` },
    y: { label: `Observed ${measure}` },
    layers: [
      { type: 'line', x: extent(observed), y: extent(observed), dashed: true, colour: 'muted' },
      {
        type: 'points',
        x: drawn.map((one) => centre + scale * one[source]),
        y: observed,
        colour: { category },
      },
    ],
  }));
  const errors = SOURCES.map(({ source }) =>
    Float64Array.from(heldOut, (one) => scale * Math.abs(one.last - one[source])).sort(),
  );
  const percents = linearSpace(0, 100, 51);
  const layers = SOURCES.map(({ name }, category): Layer => {
    const x = percents.map((percent) => sortedQuantile(errors[category], percent / 100));
    return { type: 'line', x, y: percents, name, colour: { category } };
  });
  const [alone, informed] = errors.map((own) =>
    formatNumber(Math.sqrt(mean(own.map((error) => error ** 2)))),
  );
  const coverage = formatPercent(mean(heldOut.map(({ isCovered }) => Number(isCovered))));
  return [
    paragraph(
      `Each subject’s last ${measure} was predicted by a model fitted without them (${FOLDS} folds). The root mean squared error was ${alone} from covariates alone, and ${informed} with the subject’s earlier measurements too. The 95% intervals of the second kind held ${coverage} of the values.`,
    ),
    paragraph(
      'These figures are somewhat hopeful. Each fold begins from the classes found in everyone, and takes the covariates of all a subject’s visits, the last included, to be known.',
      'note',
    ),
    {
      type: 'figure',
      id: 'observed-and-predicted',
      title: 'Observed and predicted last visits',
      caption: `Each point is one held-out subject${every > 1 ? `; one in ${every} is drawn` : ''}. A perfect prediction lies on the dashed line.`,
      chart: { type: 'panels', panels },
    },
    {
      type: 'figure',
      id: 'error-distribution',
      title: 'How large the errors are',
      caption:
        'The share of held-out subjects whose last visit was predicted to within each distance.',
      chart: {
        type: 'plot',
        x: { label: `Absolute error in ${measure}`, min: 0 },
        y: { label: 'Subjects (%)', min: 0, max: 100 },
        layers,
      },
    },
  ];
}

function agreementTable({ fit, groupName }: Result): Block {
  const classes = indices(fit.k);
  const count = (full: number, early: number) =>
    fit.details.heldOut.filter(
      ({ byEverything, byCovariates }) => byEverything === full && byCovariates === early,
    ).length;
  return {
    type: 'table',
    id: 'covariate-agreement',
    title: 'Class from all the data (rows) and from covariates alone (columns)',
    columns: [
      { title: 'From all the data' },
      ...classes.map((at) => ({ title: groupName(at + 1), format: 'integer' as const })),
    ],
    rows: classes.map((full) => [
      groupName(full + 1),
      ...classes.map((early) => count(full, early)),
    ]),
    footnotes: [
      'Counts of held-out subjects. Where many lie off the diagonal, a new patient cannot be placed until they have been measured.',
    ],
  };
}

export function predictionSections(result: Result): Section[] {
  if (result.fit.details.heldOut.length === 0) return [];
  const blocks = [...errorBlocks(result), ...(result.fit.k > 1 ? [agreementTable(result)] : [])];
  return [{ id: 'prediction', title: 'Prediction', blocks }];
}
