// What kind each measurement was taken for and why, and the models that were tried.
import { histogram } from '@core/analysis/blocks/distribution-layers';
import { paragraph, type Block, type ResultTable, type Section } from '@core/analysis/sections';
import { capitalised, listed } from '@core/data/text';
import { measuredValues } from '@core/data/visits/measure-types';
import { keyOf, type CurveForm, type Form, type MeasureForm } from './form';
import type { Input } from './input';
import { isBounded, isCountKind, KINDS, type Kind } from './kinds';
import { options, type Options } from './options';
import type { Appraisal } from './appraisal';
import { describeKind, describeSelection, describeVariances, type Result } from './wording';

const named = (kinds: Kind[]) =>
  listed(
    kinds.map((kind) => `“${KINDS[kind]}”`),
    10,
  );

function reasonFor(kind: Kind): string {
  if (kind === 'yes-no') return 'two values make it yes/no';
  if (kind === 'ordered') return 'so few values may be ordered categories';
  if (isCountKind(kind)) return 'skewed whole numbers from near zero may be counts';
  return isBounded(kind)
    ? 'a heap at an end marks a floor or ceiling'
    : 'without a heap it may be continuous, as it is or once transformed';
}

function explainKinds({ visits, measurements }: Input, measure: number, asked: boolean): string {
  const { kinds, likely, description } = measurements[measure];
  const lead = `"${visits.measures[measure]}" ${description}.`;
  const isLikely = likely.length === 0 || kinds.every((kind) => likely.includes(kind));
  if (!isLikely)
    return `${lead} It is taken as ${named(kinds)}, although its values suggest ${named(likely)}.`;
  const reasons = [...new Set(kinds.map(reasonFor))].join('; ');
  const why = asked ? '' : ` ${capitalised(reasons)}.`;
  return kinds.length > 1
    ? `${lead}${why} So ${named(kinds)} will be compared by BIC.`
    : `${lead}${why} It is taken as ${named(kinds)}.`;
}

export function kindsPreview(input: Input, given: Options): Section {
  const { visits, measurements } = input;
  const limits = [given.floor, given.ceiling, given.exposure].some((one) => one !== null);
  const asked = given.kind !== 'auto' || given.kinds.length > 0 || limits;
  const blocks = measurements.flatMap(({ step }, measure): Block[] => [
    {
      type: 'figure',
      id: `distribution-${measure + 1}`,
      title: `The values of ${visits.measures[measure]}`,
      caption: 'Over all visits.',
      chart: {
        type: 'plot',
        x: { label: visits.measures[measure] },
        y: { label: 'Visits (%)', min: 0 },
        layers: [histogram(measuredValues(visits, measure), { step })],
      },
    },
    paragraph(explainKinds(input, measure, asked)),
  ]);
  const where =
    measurements.length > 1
      ? `“${options.kinds.label}” in the advanced settings`
      : `“${options.kind.label}” in the settings`;
  const change = paragraph(`If you know better, set ${where}.`, 'note');
  return { id: 'kind-of-measurement', title: 'Kind of measurement', blocks: [...blocks, change] };
}

const EFFECT_LABELS = ['None', 'Level', 'Level and slope', 'Level, slope and bend'];
const SERIAL_LABELS = { none: 'None', autoregressive: 'AR(1)', brownian: 'Brownian motion' };

function curveLabel({ kind, degree }: CurveForm): string {
  if (kind === 'spline' && degree > 1) return `Spline, ${degree} df`;
  return ['Flat', 'Straight', 'Quadratic', 'Cubic'][degree] ?? `Degree ${degree}`;
}

function triedTable(
  id: string,
  title: string,
  tried: Appraisal[],
  chosen: Form,
  footnote: string,
): ResultTable {
  const each = (label: (measure: MeasureForm) => string) => (form: Form) =>
    form.measures.map(label).join('; ');
  const choices: [string, (form: Form) => string][] = [
    ['Kind', each(({ kind }) => KINDS[kind])],
    ['Curve', ({ curve }) => curveLabel(curve)],
    ['Random effects', each(({ randomCount }) => EFFECT_LABELS[randomCount])],
    ['Serial correlation', each(({ serial }) => SERIAL_LABELS[serial])],
    [
      'Hazard',
      ({ hazard }) => options.hazard.choices.find(({ value }) => value === hazard)?.label ?? '',
    ],
  ];
  const varied = choices.filter(
    ([, label]) => new Set(tried.map(({ form }) => label(form))).size > 1,
  );
  return {
    type: 'table',
    id,
    title,
    columns: [
      ...varied.map(([heading]) => ({ title: heading })),
      { title: 'Classes', format: 'integer' },
      { title: 'Log-likelihood', format: 'number', decimals: 1 },
      { title: 'Parameters', format: 'integer' },
      { title: 'BIC', format: 'number', decimals: 1 },
      { title: 'Note' },
    ],
    rows: tried.map(({ form, k, logLikelihood, parameters, bic }) => [
      ...varied.map(([, label]) => label(form)),
      ...[k, logLikelihood, parameters, Number.isFinite(bic) ? bic : null],
      keyOf(form) === keyOf(chosen) ? 'chosen' : '',
    ]),
    footnotes: [footnote],
  };
}

export function modelSection(result: Result): Section {
  const { input, fit } = result;
  const blocks: Block[] = input.measurements.map(({ description }, measure) =>
    paragraph(
      `"${input.visits.measures[measure]}" ${description}. Within a class it was modelled as ${describeKind(result, measure)}.`,
    ),
  );
  blocks.push(paragraph(`${describeVariances(result)} ${describeSelection(result)}`.trim()));
  const { selection } = fit.details;
  if (selection && selection.withOneClass.length > 1) {
    const footnote =
      'A lower BIC is better. Every likelihood is of the values as recorded, so kinds can be compared: a transformation’s includes its Jacobian, and on a rounded score a density is multiplied by the step.';
    blocks.push(
      triedTable(
        'forms-one-class',
        'Models tried with one class',
        selection.withOneClass,
        selection.onePopulation,
        footnote,
      ),
    );
  }
  if (selection && selection.withClasses.length > 1) {
    const footnote =
      'Each row is the best that a short search found, in a sample if the cohort is large; a model that fell far behind was not taken to more classes. Where the first model needs no classes, another must beat it by 6. For yes/no values, classes without random effects stand if AIC prefers them. The chosen model was then searched in full.';
    blocks.push(
      triedTable(
        'forms-with-classes',
        'Models tried with classes',
        selection.withClasses,
        selection.form,
        footnote,
      ),
    );
  }
  return { id: 'model', title: 'The model', blocks };
}
