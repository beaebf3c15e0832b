import { covariateNames } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, listed } from '@core/data/text';
import { readVisits, requireSubjects, visitsOf, type Visits } from '@core/data/visits';
import { normalQuantile } from '@core/numeric/distributions';
import { columnOf, matrixOf, rowOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { findWhitening } from '@core/numeric/orthonormal-design';
import { indices, mean, present } from '@core/numeric/vector';
import type { Options } from './options';
import { readTraits, type Trait } from './traits';

export interface Item {
  name: string;
  /** Between its ordered categories, on the scale of its underlying value. Empty if continuous. */
  cuts: number[];
}

export interface Covariate {
  name: string;
  actsOn: 'outcome' | 'items';
  /** subjects × waves, or subjects × 1 when it never changes within a subject. */
  values: Matrix;
}

export interface Study {
  ids: string[];
  /** Such as "wave 1" or "month 6". */
  waves: string[];
  traits: Trait[];
  items: Item[];
  /** subjects × (waves · items), wave by wave. Categories count from 0; NaN is a gap. */
  answers: Matrix;
  covariates: Covariate[];
  warnings: string[];
}

const FEWEST_SUBJECTS = 30;
const FEWEST_ANSWERS = 10;
const MOST_WAVES = 12;
const MOST_CELLS = 160;
const FEWEST_RESAMPLES = 50;

const distinct = (values: ArrayLike<number>): number[] =>
  [...new Set(present(values))].sort((a, b) => a - b);

function readWaves(visits: Visits): number[] {
  const times = distinct(visits.times);
  const place = `${visits.source}, column "${visits.timeLabel}"`;
  if (times.length < 2 || times.length > MOST_WAVES) {
    throw new InputError(
      'wave-count',
      `${place} has ${counted(times.length, 'different value')}. This method needs 2 to ${MOST_WAVES} waves that subjects share: choose a column that numbers them.`,
      { option: 'time' },
    );
  }
  const cells = times.length * visits.measures.length;
  if (cells > MOST_CELLS) {
    throw new InputError(
      'too-large',
      `${visits.measures.length} items at ${times.length} waves are ${cells} answers per subject, and at most ${MOST_CELLS} can be modelled. Use fewer items or waves, or average related items.`,
    );
  }
  requireSubjects(visits, Math.max(FEWEST_SUBJECTS, cells + 1));
  return times;
}

/** For each subject and wave, the position of the visit, or −1. */
function visitGrid(visits: Visits, times: number[]): number[][] {
  return visits.ids.map((id, subject) => {
    const own = visitsOf(visits, subject);
    return times.map((time) => {
      const [visit = -1, repeat] = own.filter((at) => visits.times[at] === time);
      if (repeat === undefined) return visit;
      throw new InputError(
        'repeated-wave',
        `${visits.source}: subject "${id}" has several rows with "${visits.timeLabel}" ${time}. Keep one row per subject and wave.`,
      );
    });
  });
}

/** Cuts are normal quantiles of the answers of all waves, so that change over time stays visible. */
function readItem(name: string, values: Float64Array, options: Options) {
  const levels = distinct(values);
  if (levels.length > options.mostCategories) return { item: { name, cuts: [] }, coded: values };
  const given = present(values);
  let cuts = levels.slice(0, -1).map((level) => {
    return normalQuantile(given.filter((value) => value <= level).length / given.length);
  });
  const { outerThreshold: outer } = options;
  if (outer !== null && cuts.length > 1) {
    const [lowest, span] = [cuts[0], cuts[cuts.length - 1] - cuts[0]];
    cuts = cuts.map((cut) => outer * ((2 * (cut - lowest)) / span - 1));
  }
  const coded = values.map((value) => (Number.isNaN(value) ? NaN : levels.indexOf(value)));
  return { item: { name, cuts }, coded };
}

function readCovariates(visits: Visits, grid: number[][], options: Options): Covariate[] {
  const names = covariateNames(visits.codings);
  const constant = visits.codings.find(({ levels }) => levels?.length === 1)?.column;
  const whitening = findWhitening(
    matrixOf(visits.times.length, names.length + 1, (visit, at) =>
      at === 0 ? 1 : rowOf(visits.covariates, visit)[at - 1],
    ),
  );
  const redundant = constant ?? (typeof whitening === 'number' ? names[whitening - 1] : null);
  if (redundant !== null) {
    throw new InputError(
      'redundant-covariate',
      `${visits.source}: the covariate "${redundant}" is constant, or follows from the others. Leave it out.`,
    );
  }
  const sources = visits.codings.flatMap((coding) => covariateNames([coding]).map(() => coding));
  return names.map((name, at) => {
    const values = columnOf(visits.covariates, at);
    const first = (subject: number) => values[visits.offsets[subject]];
    const changes = grid.some((own, subject) =>
      own.some((visit) => visit >= 0 && values[visit] !== first(subject)),
    );
    // Centring alters nothing but the intercepts when each wave has its own.
    const centre = options.itemMeans === 'by-wave' ? mean(values) : 0;
    return {
      name,
      actsOn: options.covariates.includes(sources[at].column) ? 'outcome' : 'items',
      // What stands at a missed wave reaches no answer in use: see `endAtFirstGap`.
      values: matrixOf(grid.length, changes ? grid[0].length : 1, (subject, wave) => {
        const visit = grid[subject][wave];
        return (visit < 0 ? first(subject) : values[visit]) - centre;
      }),
    };
  });
}

/** A changing covariate is unknown at a missed wave, and would carry over into the later ones. */
function endAtFirstGap(grid: number[][]): string[] {
  let dropped = 0;
  for (const own of grid) {
    const gap = own.indexOf(-1);
    if (gap < 0) continue;
    dropped += own.slice(gap).filter((visit) => visit >= 0).length;
    own.fill(-1, gap);
  }
  if (dropped === 0) return [];
  return [
    `Left out ${counted(dropped, 'row')} after a missed wave, at which the changing covariates are unknown. To keep such rows, add a row with the covariates for the missed wave and at least one item, or let no earlier wave carry over.`,
  ];
}

function requireVariation(study: Study, source: string, options: Options): void {
  const { items, waves, answers, covariates } = study;
  waves.forEach((wave, time) => {
    items.forEach(({ name, cuts }, item) => {
      const given = present(columnOf(answers, time * items.length + item));
      const kinds = distinct(given).length;
      if (given.length < FEWEST_ANSWERS || kinds < 2) {
        throw new InputError(
          'thin-item',
          `${source}, column "${name}" has ${counted(given.length, 'answer')} and ${counted(kinds, 'different value')} at ${wave}. Each item needs at least ${FEWEST_ANSWERS} answers that vary at every wave: leave out the item or the wave.`,
        );
      }
      if (options.thresholds === 'fixed' || cuts.length < 3 || kinds > cuts.length) return;
      throw new InputError(
        'empty-category',
        `${source}, column "${name}": a category is unused at ${wave}, so its cut points cannot be estimated. Fix the cut points, or merge categories.`,
        { option: 'thresholds' },
      );
    });
    for (const { name, values } of covariates.filter((one) => one.values.columns > 1)) {
      const seen = columnOf(values, time).filter((_, subject) => {
        const own = rowOf(answers, subject).subarray(time * items.length);
        return own.subarray(0, items.length).some(Number.isFinite);
      });
      if (distinct(seen).length > 1) continue;
      throw new InputError(
        'redundant-covariate',
        `${source}: the covariate "${name}" is the same for everyone at ${wave}, so it can have no effect there. Leave it out, or use a column that is constant within each subject, such as the study arm.`,
      );
    }
  });
}

export function selectStudySubjects(study: Study, subjects: number[]): Study {
  return {
    ...study,
    ids: subjects.map((subject) => study.ids[subject]),
    answers: selectRows(study.answers, subjects),
    covariates: study.covariates.map((one) => ({
      ...one,
      values: selectRows(one.values, subjects),
    })),
  };
}

export function readStudy(data: Dataset, options: Options): Study {
  const { subject, time, categorical, resamples } = options;
  if (time === null) {
    throw new InputError('no-time', 'Choose the column that numbers the waves.', {
      option: 'time',
    });
  }
  if (resamples > 0 && resamples < FEWEST_RESAMPLES) {
    const message = `Use at least ${FEWEST_RESAMPLES} bootstrap resamples, or 0 for none.`;
    throw new InputError('few-resamples', message, { option: 'resamples' });
  }
  const { traits, columns } = readTraits(options);
  const visits = readVisits(
    data,
    {
      subject,
      time,
      value: columns,
      repeatedVisits: 'keep',
      sinceFirstVisit: false,
      dateUnit: 'days',
      labelUnit: null,
      labelTimes: [],
    },
    {
      covariates: [...options.covariates, ...options.itemCovariates],
      categorical,
      severalMeasures: 'any',
    },
  );
  const times = readWaves(visits);
  const grid = visitGrid(visits, times);
  const read = columns.map((name, at) => readItem(name, columnOf(visits.values, at), options));
  const covariates = readCovariates(visits, grid, options);
  const carriesOver =
    options.lags > 0 &&
    covariates.some((one) => one.actsOn === 'outcome' && one.values.columns > 1);
  const warnings = [...visits.warnings, ...(carriesOver ? endAtFirstGap(grid) : [])];
  const answers = matrixOf(grid.length, times.length * columns.length, (row, cell) => {
    const visit = grid[row][Math.floor(cell / columns.length)];
    return visit < 0 ? NaN : read[cell % columns.length].coded[visit];
  });
  const items = read.map(({ item }) => item);
  const lone = traits.filter((trait) => trait.items.length === 1).map(({ name }) => `"${name}"`);
  if (lone.length > 0) {
    warnings.push(`With a single item, ${listed(lone)} is taken to be measured without error.`);
  }
  const waves = times.map((value) => `${visits.timeLabel} ${value}`);
  const study = selectStudySubjects(
    { ids: visits.ids, waves, traits, items, answers, covariates, warnings },
    indices(grid.length).filter((row) => grid[row].some((visit) => visit >= 0)),
  );
  requireVariation(study, visits.source, options);
  return study;
}
