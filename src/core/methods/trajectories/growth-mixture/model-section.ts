// What kind each measurement was taken for and why, and the models that were tried.
import { paragraph, type Block, type ResultTable, type Section } from '@core/analysis/sections';
import { listed } from '@core/data/text';
import { keyOf, type CurveForm, type Form, type MeasureForm } from './form';
import type { Input } from './input';
import { KINDS, type Kind } from './kinds';
import { options } from './options';
import type { Appraisal } from './selection';
import { describeKind, describeSelection, describeVariances, type Result } from './wording';

const named = (kinds: Kind[]) =>
  listed(
    kinds.map((kind) => `“${KINDS[kind]}”`),
    10,
  );

function explainKinds({ visits, measurements }: Input, measure: number): string {
  const { kinds, likely, description } = measurements[measure];
  const lead = `"${visits.measures[measure]}" ${description}.`;
  if (kinds.length > 1)
    return `${lead} The kinds that may suit it, to be compared by BIC, are ${named(kinds)}.`;
  const doubt =
    likely.includes(kinds[0]) || likely.length === 0
      ? ''
      : `, although its values suggest ${named(likely)}`;
  return `${lead} It is taken as ${named(kinds)}${doubt}.`;
}

export function kindsPreview(input: Input): Section {
  const blocks = input.measurements.map((_, measure) => paragraph(explainKinds(input, measure)));
  return { id: 'kind-of-measurement', title: 'Kind of measurement', blocks };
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
      'Each row is the best that a short search found, in a sample if the cohort is large; a model that fell far behind was not taken to more classes. The chosen model was then searched in full.';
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
