import type { Clustered } from '@core/families/grouping/search';
import {
  clusteringParagraph,
  clusteringSections,
  groupColumns,
  membershipFigures,
} from '@core/families/grouping/sections';
import { featureLabel } from '@core/families/matrices/samples';
import type { Projection } from '@core/families/matrices/space';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { counted, formatNumber } from '@core/data/text';
import { indices } from '@core/numeric/vector';
import type { Comparison, Mixture } from './fit';
import { FORMS, type Form } from './forms';
import { priorOf, type Options } from './options';

type Result = Clustered<Options, Mixture, Projection, Comparison>;

const MOST_DIMENSIONS_LISTED = 30;

const formsTried = ({ fit }: Result): Form[] =>
  (Object.keys(FORMS) as Form[]).filter((form) =>
    fit.details.own.tried.some((entry) => entry.form === form),
  );

function parameterTable(result: Result): Block {
  const { frame, parameters, clusters } = result.fit.model;
  const components = clusters.map((cluster) => parameters.components[cluster]);
  const size = components[0].mean.length;
  const rows = indices(Math.min(size, MOST_DIMENSIONS_LISTED)).flatMap((at) => {
    const name = frame.axes ? `Component ${at + 1}` : featureLabel(result.input.matrix, at);
    const origin = frame.axes ? 0 : frame.means[at];
    const diagonal = components[0].covariance.length > size ? at * (size + 1) : at;
    return [
      [`${name}: mean`, ...components.map(({ mean }) => origin + mean[at])],
      [`${name}: SD`, ...components.map(({ covariance }) => Math.sqrt(covariance[diagonal]))],
    ];
  });
  return {
    type: 'table',
    id: 'mixture-parameters',
    title: 'The fitted groups',
    columns: [{ title: 'Parameter' }, ...groupColumns(result)],
    rows: [['Share of samples', ...components.map(({ weight }) => weight)], ...rows],
    footnotes:
      size > MOST_DIMENSIONS_LISTED
        ? [`The first ${MOST_DIMENSIONS_LISTED} of ${counted(size, 'dimension')} are listed.`]
        : [],
  };
}

function comparisonTable(result: Result): Block {
  const { own } = result.fit.details;
  const counts = result.fit.search.trials.map(({ k }) => k);
  const bic = (form: Form, k: number) =>
    own.tried.find((entry) => entry.form === form && entry.k === k)?.bic ?? null;
  return {
    type: 'table',
    id: 'covariance-forms',
    title: 'BIC by covariance form and number of groups',
    columns: [
      { title: 'Form' },
      ...counts.map((k) => ({
        title: counted(k, 'group'),
        format: 'number' as const,
        decimals: 1,
      })),
    ],
    rows: formsTried(result).map((form) => [
      `${form}: ${FORMS[form]}`,
      ...counts.map((k) => bic(form, k)),
    ]),
    footnotes: [
      'Lower is better; mclust prints the same figure with the opposite sign. A gap means that a group emptied or collapsed from every start.',
    ],
  };
}

export function sections(result: Result): Section[] {
  const { form } = result.fit.model.parameters;
  const blocks = [
    paragraph(`The covariance form is ${form}: ${FORMS[form]}.`),
    ...membershipFigures(result, 'Each sample’s probability of each group, if the model is right.'),
    parameterTable(result),
    comparisonTable(result),
  ];
  return clusteringSections(result, { title: 'The mixture', blocks });
}

function describeEstimation(options: Options): string {
  if (!options.prior) return 'maximum likelihood';
  const { members, centre, degrees, spread } = priorOf(options);
  return (
    `maximum a posteriori estimation (Dirichlet γ = ${formatNumber(members + 1)}; normal–Wishart η = ${formatNumber(centre)}, ` +
    `2α − m = ${formatNumber(degrees)} and 2Ψ = ${formatNumber(spread)} times the overall covariance)`
  );
}

export function methodsParagraph(result: Result): string {
  const { options, fit } = result;
  const { form } = fit.model.parameters;
  const tried = formsTried(result).length;
  const chosen = tried > 1 ? `, the best of ${tried} by BIC` : '';
  return clusteringParagraph(
    result,
    `A Gaussian mixture was fitted by ${describeEstimation(options)}, with EM from ` +
      `${counted(options.starts, 'k-means start')}. The covariance form was ${form} (${FORMS[form]})${chosen}. ` +
      'Each sample was assigned to its most probable group.',
  );
}
