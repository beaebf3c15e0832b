import { paragraph, type ResultTable, type Section } from '@core/analysis/sections';
import { shapeTable } from '@core/families/trajectories/course-shape';
import { relationSections } from '@core/families/trajectories/relation-sections';
import {
  excludedRowBlocks,
  meanCurveFigures,
  subjectSection,
} from '@core/families/trajectories/figures';
import { cohortSection } from '@core/families/trajectories/tables';
import { normalTwoSided } from '@core/numeric/distributions';
import { agreementSection } from './agreement-section';
import { choiceSection } from './choice-section';
import { kindOf } from './design';
import type { Parameter } from './estimates';
import { eventSection } from './event-section';
import { groltsSection } from './grolts';
import { modelSection } from './model-section';
import { isCountKind, type Kind } from './kinds';
import { ownCurve } from './predict';
import { curvesByMeasure } from './solution';
import { groupedVisits, missingnessOf, type Result } from './wording';

function trajectoriesSection(result: Result): Section {
  const { fit, options } = result;
  const adjusted =
    options.covariates.length > 0
      ? ' The curves are for covariates at their mean over all visits; the lines are as measured.'
      : '';
  const note = `Each curve spans the times at which its class was seen, and is the course that it would have had if no one had left.${adjusted}`;
  const advice =
    fit.k > 1
      ? 'Classes are a description, and need not be distinct kinds of subject: a skewed measurement, or a curve of the wrong shape, also produces them. See under The model what was allowed for.'
      : 'With one class, subjects differ by degree around one mean course. If you expected classes, try a more flexible curve, or look at the other fits under Number of classes.';
  const blocks = [
    ...curvesByMeasure(fit.details).flatMap((curves, measure) => {
      const isRate = options.exposure !== null && isCountKind(kindOf(fit.model.design, measure));
      const rate = isRate ? ` The curves are for one unit of ${options.exposure}.` : '';
      return meanCurveFigures(groupedVisits(result), curves, { note: note + rate, measure });
    }),
    shapeTable(groupedVisits(result), curvesByMeasure(fit.details)),
    paragraph(advice, 'note'),
  ];
  return { id: 'trajectories', title: 'Trajectories', blocks };
}

function axisOf(kind: Kind): string | null {
  if (kind.endsWith('log')) return 'its natural logarithm';
  if (kind.endsWith('spline')) return 'its transformed values, whose SD is about 1';
  if (kind === 'yes-no') return 'the log odds of its higher value';
  if (kind === 'ordered') return 'a latent scale whose noise has SD 1 and whose lowest cut is 0';
  if (kind === 'bounded') return 'the values that it would take without its limits';
  return isCountKind(kind) ? 'the log of its mean' : null;
}

function estimatesSection({ fit, input, groupName }: Result): Section {
  const { design } = fit.model;
  const origin = design.origin ? `${input.visits.timeLabel} ${design.origin}` : 'time zero';
  const axes = input.visits.measures.flatMap((name, measure) => {
    const axis = axisOf(kindOf(design, measure));
    return axis ? `For ${name} the estimates are of ${axis}.` : [];
  });
  const table = (
    id: string,
    title: string,
    kinds: Parameter['kind'][],
    footnote: string,
  ): ResultTable => {
    const tested = !kinds.includes('spread') && !kinds.includes('hazard');
    const numbers = ['Estimate', 'Standard error', '95% from', '95% to'].map((name) => ({
      title: name,
      format: 'number' as const,
    }));
    const rows = fit.details.parameters
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ group, term, value, error, interval }) => [
        group === null ? 'All' : groupName(group),
        term,
        value,
        error,
        ...(interval ?? [null, null]),
        ...(tested ? [error ? normalTwoSided(value / error) : null] : []),
      ]);
    const columns = [
      { title: 'Class' },
      { title: 'Term' },
      ...numbers,
      ...(tested ? [{ title: 'p', format: 'p' as const }] : []),
    ];
    return {
      type: 'table',
      id,
      title,
      columns,
      rows,
      footnotes: [
        footnote,
        ...(kinds.includes('coefficient') || kinds.includes('spread') ? axes : []),
      ],
    };
  };
  const isSpline = fit.model.design.basis.kind === 'spline';
  const tables = [
    table(
      'coefficients',
      'Mean curves and covariates',
      ['coefficient'],
      isSpline
        ? 'A spline’s terms mean little one by one; read the curves.'
        : `The intercept is at ${origin}, with any covariates at zero or their first category.`,
    ),
    table(
      'membership',
      `Log odds of each class against ${groupName(1)}`,
      ['membership'],
      'The exponential of an estimate is the odds ratio for one unit of the covariate.',
    ),
    table(
      'variances',
      'Class shares and variances',
      ['share', 'spread', 'covariance', 'cut'],
      `The random intercept is at ${origin}. A variance that may well be zero has no interval.`,
    ),
    table(
      'hazards',
      'Hazards',
      ['ratio', 'hazard'],
      'Each class’s hazard is for covariates at their means. Under a Weibull hazard the cumulative hazard is (time / scale) to the power of the shape.',
    ),
  ];
  const caution =
    'Intervals and p-values take the model as given. The classes were drawn from these same measurements, so differences between their curves are no evidence that the classes are real.';
  const blocks = [
    ...tables.filter(({ rows }) => rows.length > 0),
    ...(fit.k > 1 ? [paragraph(caution, 'note')] : []),
  ];
  return { id: 'estimates', title: 'Estimates', blocks };
}

export function sections(result: Result): Section[] {
  const { visits } = result.input;
  const excluded = {
    id: 'excluded-rows',
    title: 'Rows left out',
    blocks: excludedRowBlocks(visits),
  };
  return [
    trajectoriesSection(result),
    ...eventSection(result),
    ...relationSections(
      groupedVisits(result),
      result.input.related ?? null,
      result.fit.details.relations,
    ),
    choiceSection(result),
    agreementSection(result),
    modelSection(result),
    estimatesSection(result),
    cohortSection(groupedVisits(result), result.data, missingnessOf(result)),
    ...(visits.excluded.length > 0 ? [excluded] : []),
    groltsSection(result),
  ];
}

export function describeSubject(result: Result, id: string): Section {
  const { fit, input } = result;
  const subject = input.visits.ids.indexOf(id);
  const [first, ...others] = curvesByMeasure(fit.details).map((curves, measure) => {
    const own = subject < 0 ? undefined : ownCurve(fit.model, input, subject, measure);
    return subjectSection(groupedVisits(result), id, curves, { own, measure });
  });
  const figures = others.flatMap(({ blocks }, at) =>
    blocks.flatMap((block) =>
      block.type === 'figure' ? { ...block, id: `${block.id}-${at + 2}` } : [],
    ),
  );
  return { ...first, blocks: [...first.blocks, ...figures] };
}
