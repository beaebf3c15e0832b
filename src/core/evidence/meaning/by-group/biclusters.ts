import type { Block } from '../../../analysis/sections';
import { grayTest } from '../../../models/survival/competing';
import { benjaminiHochberg } from '../../../models/tests/adjust';
import { cellOf } from '../../cells';
import { asCompeting, outcomePlot, PLOT_CAPTIONS, testOutcome } from '../../outcomes';
import { effectRow, effectsPart, howToRead, warningsOf } from './effect-blocks';
import { covariatesOf, covariateWarnings, fitInteraction, namesOf, NOT_RANDOMISED } from './models';
import { joinParts, type Compared, type Part } from './parts';
import { columnTerm, fitTerms, groupTerm, MODEL_KINDS } from './terms';
import { eventIncidencePlot, followUpPart, hasCompeting } from './times';

/** A bicluster's samples (1) and the rest (2). */
export interface ComparedBicluster extends Compared {
  bicluster: number;
}

const MOST_PANELS = 12;

function panelsFigure(all: ComparedBicluster[], isTested: boolean): Block {
  const isIncidence = hasCompeting(all[0]);
  const panels = all.slice(0, MOST_PANELS).map((one) => ({
    ...(isIncidence ? eventIncidencePlot(one) : outcomePlot(one)),
    title: `Bicluster ${one.bicluster}`,
  }));
  const caption = [
    isIncidence
      ? 'Cumulative incidence of the event with 95% bands.'
      : PLOT_CAPTIONS[all[0].outcome.kind],
    all.length > MOST_PANELS && `The first ${MOST_PANELS} biclusters are shown.`,
    !isTested && 'Descriptive only.',
  ];
  return {
    type: 'figure',
    id: 'outcome-by-bicluster',
    title: 'The outcome by bicluster',
    caption: caption.filter(Boolean).join(' '),
    chart: { type: 'panels', panels },
  };
}

function testOf(compared: Compared): { test: string; p: number } | null {
  if (!hasCompeting(compared)) return testOutcome(compared);
  const { degrees, p } = grayTest(asCompeting(compared.outcome), compared.labels);
  return degrees > 0 ? { test: 'Gray', p } : null;
}

function testsPart(
  id: string,
  title: string,
  tests: { bicluster: number; test: string; p: number }[],
  note = '',
): Partial<Part> {
  const made = tests.filter(({ p }) => !Number.isNaN(p));
  if (tests.length === 0) return {};
  const adjusted = benjaminiHochberg(made.map(({ p }) => p));
  const table: Block = {
    type: 'table',
    id,
    title,
    columns: [
      { title: 'Bicluster', format: 'integer' },
      { title: 'Test' },
      { title: 'p', format: 'p' },
      { title: 'Adjusted p', format: 'p' },
    ],
    rows: tests.map((one) => [
      one.bicluster,
      one.test,
      cellOf(one.p),
      cellOf(adjusted[made.indexOf(one)]),
    ]),
    footnotes: [`Adjusted for the number of biclusters (Benjamini–Hochberg). ${note}`.trim()],
  };
  const findings = made.map(({ bicluster, test, p }) => ({
    measure: `${test.toLowerCase()} test`,
    term: `Bicluster ${bicluster}`,
    p,
  }));
  return { blocks: [table], findings };
}

function effectsOfEach(all: ComparedBicluster[]): Part {
  const [{ outcome }] = all;
  const kind = MODEL_KINDS[outcome.kind];
  const covariates = covariatesOf(all[0]);
  const fitted = all.map((one) => {
    const members = groupTerm(one);
    const of = `${kind.name} model of bicluster ${one.bicluster}`;
    const fits = [fitTerms(kind, `the ${of}`, outcome, [members])];
    if (covariates.length > 0)
      fits.push(fitTerms(kind, `the adjusted ${of}`, outcome, [members, ...covariates]));
    return { fits, row: effectRow(members.contrasts[0], fits, `Bicluster ${one.bicluster}`) };
  });
  const adjustment = covariates.length > 0 ? `, alone and adjusted for ${namesOf(covariates)}` : '';
  return joinParts(
    { blocks: [...covariateWarnings(all[0]), ...warningsOf(fitted.flatMap(({ fits }) => fits))] },
    effectsPart({
      id: 'outcome-by-bicluster-effects',
      title: `${kind.measure}s against the other samples`,
      kind,
      models: covariates.length > 0 ? ['Alone', 'Adjusted'] : ['Alone'],
      rows: fitted.map(({ row }) => row),
      footnotes: [
        `From a ${kind.name} model for each bicluster${adjustment}. ${howToRead(kind, outcome)}`,
        'These p-values do not allow for the number of biclusters. Choose one bicluster for its full analysis.',
      ],
    }),
  );
}

function interactionsOfEach(all: ComparedBicluster[]): Partial<Part> {
  const [{ outcome, options }] = all;
  if (options.treatment === null) return {};
  const treatment = columnTerm(all[0], options.treatment);
  const tests = all.map((one) => {
    const { p } = fitInteraction(one, MODEL_KINDS[outcome.kind], treatment);
    return { bicluster: one.bicluster, test: 'Interaction', p };
  });
  const title = `Does the effect of ${treatment.name} differ in a bicluster?`;
  const note = `A gap means too few data on more than one treatment. ${NOT_RANDOMISED}`;
  return testsPart('outcome-by-bicluster-treatment', title, tests, note);
}

/** Biclusters overlap, so each is compared with the other samples in a model of its own. */
export function biclustersPart(all: ComparedBicluster[], isTested: boolean): Part {
  if (all.length === 0) return joinParts();
  const figure = { blocks: [panelsFigure(all, isTested)] };
  if (!isTested) return joinParts(figure);
  const tests = all.flatMap((one) => {
    const found = testOf(one);
    return found ? [{ bicluster: one.bicluster, ...found }] : [];
  });
  return joinParts(
    figure,
    all[0].outcome.kind === 'survival' ? followUpPart(all[0]) : {},
    testsPart('outcome-by-bicluster-tests', 'Each bicluster against the other samples', tests),
    effectsOfEach(all),
    interactionsOfEach(all),
  );
}
