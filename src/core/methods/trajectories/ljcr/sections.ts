import {
  classColumns,
  classesSection,
  coefficientFigures,
  coefficientTable,
  varianceTable,
} from '@core/families/trajectories/covariate-class-sections';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { excludedRowBlocks } from '@core/families/trajectories/figures';
import { cohortSection } from '@core/families/trajectories/tables';
import { counted, formatNumber } from '@core/data/text';
import { matrixOf } from '@core/numeric/matrix';
import { extent, order } from '@core/numeric/vector';
import { choiceSection } from './choice-section';
import { predictionSections } from './prediction-section';
import { modelled, type Result } from './wording';

const MOST_DRAWN_COVARIATES = 40;
const MOST_LISTED_LINKS = 30;

function amountBlocks(result: Result): Block[] {
  const {
    classes,
    profileRecipe: { amounts },
  } = result.fit.model;
  if (amounts.length === 0) return [];
  const spreads = amounts.map((_, at) => {
    const [low, high] = extent(classes.map(({ profile }) => profile.means[at]));
    return high - low;
  });
  const shown = order(spreads, 'down').slice(0, MOST_DRAWN_COVARIATES);
  const which =
    shown.length < amounts.length
      ? ` The ${shown.length} covariates that differ most are shown.`
      : '';
  const figure: Block = {
    type: 'figure',
    id: 'covariate-profiles',
    title: 'Covariate profile of each class',
    caption: `Each class’s mean of its subjects’ covariates, in standard deviations from the cohort’s mean. The classes were formed from these covariates, so differences are to be expected.${which}`,
    chart: {
      type: 'heatmap',
      values: matrixOf(
        shown.length,
        classes.length,
        (row, at) => classes[at].profile.means[shown[row]],
      ),
      rowLabels: shown.map((at) => amounts[at].name),
      columnLabels: classes.map((_, at) => result.groupName(at + 1)),
      rowTitle: 'Covariate',
      columnTitle: 'Class',
      scale: { label: 'Standard deviations', kind: 'diverging' },
    },
  };
  const table: Block = {
    type: 'table',
    id: 'covariate-means',
    title: 'Mean of each covariate, by class',
    columns: [{ title: 'Covariate' }, ...classColumns(modelled(result))],
    rows: shown.map((at) => {
      const { name, centre, scale } = amounts[at];
      return [name, ...classes.map(({ profile }) => centre + scale * profile.means[at])];
    }),
    footnotes: [
      `Subjects count by their probability of membership, each with their mean over visits.${which}`,
    ],
  };
  return classes.length > 1 ? [figure, table] : [table];
}

function linkBlocks({ fit: { model }, groupName }: Result): Block[] {
  const { amounts } = model.profileRecipe;
  const links = model.classes.flatMap(({ profile: { precision } }, at) =>
    precision.links.map(({ first, second, value }) => ({
      cells: [groupName(at + 1), amounts[second].name, amounts[first].name],
      correlation: -value / Math.sqrt(precision.diagonal[first] * precision.diagonal[second]),
    })),
  );
  if (links.length === 0) return [];
  links.sort((first, second) => Math.abs(second.correlation) - Math.abs(first.correlation));
  return [
    {
      type: 'table',
      id: 'covariate-links',
      title: 'The strongest links between covariates',
      columns: [
        { title: 'Class' },
        { title: 'Covariate' },
        { title: 'Linked to' },
        { title: 'Partial correlation', format: 'number', decimals: 2 },
      ],
      rows: links
        .slice(0, MOST_LISTED_LINKS)
        .map(({ cells, correlation }) => [...cells, correlation]),
      footnotes: [
        `The classes have ${counted(links.length, 'link')} in all. The penalty shrinks each towards zero, and weak ones may be chance.`,
      ],
    },
  ];
}

export function sections(result: Result): Section[] {
  const view = modelled(result);
  const estimates = result.options.refit
    ? 'Classes with enough visits were refitted without a penalty.'
    : `A ridge penalty of ${formatNumber(result.fit.details.lambda)} shrinks every covariate’s effect, and removes none.`;
  const footnotes = [
    `${estimates} No intervals or p-values are given, as the same data formed the classes.`,
  ];
  const profiles = [...amountBlocks(result), ...linkBlocks(result)];
  return [
    classesSection(view),
    {
      id: 'covariate-effects',
      title: 'Covariate effects',
      blocks: [...coefficientFigures(view), coefficientTable(view, footnotes), varianceTable(view)],
    },
    {
      id: 'covariate-profiles',
      title: 'Covariate profiles',
      blocks:
        profiles.length > 0
          ? profiles
          : [
              paragraph(
                'No covariate is an amount. Categories are counted under “Baseline and dropout”.',
              ),
            ],
    },
    ...predictionSections(result),
    choiceSection(result),
    cohortSection(view, result.data),
    { id: 'excluded-rows', title: 'Rows left out', blocks: excludedRowBlocks(view.visits) },
  ];
}
