import type { Layer, Plot } from '@core/analysis/figures';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { normalTwoSided } from '@core/numeric/distributions';
import { indices, present } from '@core/numeric/vector';
import { stableDiagram, waveDiagram } from './diagrams';
import type { Coefficient, Result } from './fit';
import type { Study } from './input';
import { describeComparison } from './wording';
import type { Role } from './specification';

const withRole = ({ fit }: Result, ...roles: Role[]): Coefficient[] =>
  roles.flatMap((role) => fit.details.coefficients.filter((one) => one.role === role));

function estimatesTable(result: Result, id: string, title: string, roles: Role[]): ResultTable {
  const numbers = ['Estimate', 'Standard error', '95% from', '95% to'];
  const isTested = ({ source }: Coefficient) => source !== null;
  return {
    type: 'table',
    id,
    title,
    columns: [
      { title: 'Parameter' },
      ...numbers.map((name) => ({ title: name, format: 'number' as const })),
      { title: 'p', format: 'p' },
    ],
    rows: withRole(result, ...roles).map((one) => [
      roles.length === 1 ? one.name.slice(`${one.role}: `.length) : one.name,
      one.value,
      one.error,
      ...(one.interval ?? [null, null]),
      one.error && isTested(one) ? normalTwoSided(one.value / one.error) : null,
    ]),
    footnotes: ['The p-values are not adjusted for the number of parameters.'],
  };
}

function effectsByWave(result: Result): Figure[] {
  const effects = withRole(result, 'effect').filter(({ wave }) => wave !== null);
  const titleOf = ({ source, target }: Coefficient) => `${source} → ${target}`;
  const panels = [...new Set(effects.map(titleOf))].map((title): Plot => {
    const own = effects.filter((one) => titleOf(one) === title);
    const ends = (side: number) => own.map(({ interval, value }) => interval?.[side] ?? value);
    const [positions, values] = [own.map(({ wave }) => wave ?? 0), own.map(({ value }) => value)];
    return {
      type: 'plot',
      title,
      x: { label: 'Wave', categories: result.input.waves },
      y: { label: 'Effect' },
      layers: [
        { type: 'reference', axis: 'y', at: 0 },
        { type: 'intervals', positions, values, low: ends(0), high: ends(1) },
      ],
    };
  });
  if (panels.length === 0) return [];
  const caption =
    'The change in the outcome trait per unit of each predictor, with 95% intervals where there are any.';
  return [
    {
      type: 'figure',
      id: 'effects-by-wave',
      title: 'Effects at each wave',
      caption,
      chart: { type: 'panels', panels },
    },
  ];
}

function scoresTable({ input: study, fit }: Result): ResultTable {
  const columns = fit.details.traits.flatMap(({ scores, stable }, trait) => {
    const { name } = study.traits[trait];
    const byWave = scores.map((values, wave) => ({
      title: `${name}, ${study.waves[wave]}`,
      values,
    }));
    return stable ? [{ title: `${name}, stable`, values: stable }, ...byWave] : byWave;
  });
  return {
    type: 'table',
    id: 'trait-scores',
    title: 'Each subject’s trait scores',
    columns: [
      { title: 'Subject', format: 'id' },
      ...columns.map(({ title }) => ({ title, format: 'number' as const })),
    ],
    rows: study.ids.map((id, subject) => [id, ...columns.map(({ values }) => values[subject])]),
    footnotes: [
      'Expected values given all of a subject’s answers. A score at a wave is on top of the stable score.',
    ],
  };
}

function residualFigure({ input: study, fit }: Result): Figure {
  const { traits } = fit.details;
  const panel = (x: number, label: string, residuals: Float64Array[]): Plot => ({
    type: 'plot',
    x: { label: `Score on ${study.traits[x].name}` },
    y: { label: `Residual of ${label}` },
    layers: [
      { type: 'reference', axis: 'y', at: 0 },
      ...study.waves.map((name, wave): Layer => {
        return {
          type: 'points',
          name,
          colour: { category: wave },
          x: traits[x].scores[wave],
          y: residuals[wave],
          ids: study.ids,
        };
      }),
    ],
  });
  const all = indices(traits.length);
  const predictors = all.filter((trait) => !study.traits[trait].isOutcome);
  const panels = all.flatMap((trait) => {
    const { name, items, isOutcome } = study.traits[trait];
    return [
      ...(isOutcome ? predictors.map((x) => panel(x, name, traits[trait].residuals)) : []),
      ...(items.length > 1
        ? [panel(trait, study.items[items[0]].name, traits[trait].itemResiduals)]
        : []),
    ];
  });
  return {
    type: 'figure',
    id: 'residuals',
    title: 'Residuals against trait scores',
    caption:
      'What the model leaves unexplained of the outcome trait and of each trait’s first item. A slight tilt is expected, because scores are estimates; a bend suggests a missing square or product.',
    chart: { type: 'panels', panels },
  };
}

function comparisonBlocks(result: Result): Block[] {
  const table: ResultTable = {
    type: 'table',
    id: 'model-comparison',
    title: 'Fit of the model',
    columns: [
      { title: 'Model' },
      { title: 'Parameters', format: 'integer' },
      ...['Log-likelihood', 'Its simulation error', 'BIC'].map((title) => ({
        title,
        format: 'number' as const,
        decimals: 1,
      })),
    ],
    rows: result.fit.details.comparison.map(({ levels, parameters, likelihood, bic }) => [
      levels === 2 ? 'Two levels' : 'One level, without stable differences',
      parameters,
      likelihood.value,
      likelihood.error,
      bic,
    ]),
    footnotes: [
      'A lower BIC is better. Its penalty is the logarithm of subjects × waves per parameter.',
    ],
  };
  const sentence = describeComparison(result);
  return sentence ? [paragraph(sentence), table] : [table];
}

function traceFigure(result: Result): Figure {
  const { trace, simulated } = result.fit.details;
  const x = trace.map((_, at) => at + 1);
  const layers = withRole(result, 'effect').map((_, at): Layer => {
    return { type: 'line', x, y: trace.map((values) => values[at]), colour: { category: at } };
  });
  return {
    type: 'figure',
    id: 'convergence',
    title: 'How the fit settled',
    caption: `One line per effect on the outcome. Each should level off${simulated ? ' and then only jitter; the estimate is the average of its last stretch' : ''}.`,
    chart: {
      type: 'plot',
      x: { label: 'Iteration', integer: true },
      y: { label: 'Effect' },
      layers,
    },
  };
}

export function sections(result: Result): Section[] {
  const { waves } = result.input;
  const table = (id: string, title: string, ...roles: Role[]) =>
    estimatesTable(result, id, title, roles);
  return [
    {
      id: 'paths',
      title: 'Path diagrams',
      blocks: [...waves.map((_, wave) => waveDiagram(result, wave)), stableDiagram(result)],
    },
    {
      id: 'effects',
      title: 'Effects',
      blocks: [table('effects', 'Effects on the outcome', 'effect'), ...effectsByWave(result)],
    },
    {
      id: 'measurement',
      title: 'Items',
      blocks: [
        table('loadings', 'How the items measure the traits', 'loading', 'stable loading'),
        table(
          'item-parameters',
          'Other parameters of the items',
          'item effect',
          'error variance',
          'stable item variance',
          'mean',
          'cut point',
        ),
      ],
    },
    {
      id: 'traits',
      title: 'Traits',
      blocks: [
        paragraph(
          'The variance of an outcome trait at a wave is what its predictors leave unexplained.',
          'note',
        ),
        table(
          'trait-covariances',
          'Variances and covariances of the traits',
          'stable variance',
          'stable covariance',
          'trait variance',
          'trait covariance',
        ),
        scoresTable(result),
      ],
    },
    {
      id: 'model-fit',
      title: 'Model fit',
      blocks: [...comparisonBlocks(result), residualFigure(result), traceFigure(result)],
    },
  ];
}

export function preview({ traits, items, answers }: Study): Section[] {
  const kindOf = (cuts: number[]) =>
    cuts.length === 0 ? 'continuous' : `${cuts.length + 1} ordered categories`;
  const rows = traits.flatMap((trait) =>
    trait.items.map((item) => {
      const own = answers.values.filter((_, at) => at % items.length === item);
      const role = trait.isOutcome ? 'outcome' : 'predictor';
      return [
        items[item].name,
        `${trait.name} (${role})`,
        kindOf(items[item].cuts),
        present(own).length / own.length,
      ];
    }),
  );
  const columns: ResultTable['columns'] = [
    { title: 'Item' },
    { title: 'Trait' },
    { title: 'Treated as' },
    { title: 'Answered', format: 'percent' },
  ];
  return [
    {
      id: 'items',
      title: 'Items',
      blocks: [{ type: 'table', id: 'items', title: 'Items and their traits', columns, rows }],
    },
  ];
}
