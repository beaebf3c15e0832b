import { describe, expect, it } from 'vitest';
import { refusal } from '../../../../test/support/files';
import { fromRows } from '../../numeric/matrix';
import { bytesSource, readData } from '../read';
import { resolveOptions } from '../resolve-options';
import { readVisits, suggestVisitOptions, visitOptions, withLabelUnit } from '../visits';

function csv(...lines: string[]) {
  const source = bytesSource('visits.csv', new TextEncoder().encode(lines.join('\n')));
  const { table } = readData(source, { as: 'table', choices: {} });
  return { shape: 'table', table, clinical: null };
}

function read(data, options = {}, request = {}) {
  const given = { subject: 'id', time: 't', value: ['y'], ...options };
  const visits = readVisits(data, resolveOptions(visitOptions, given), request);
  return { ...visits, times: [...visits.times], values: [...visits.values.values] };
}

describe('a long table', () => {
  it('is sorted by subject and time, and keeps a single visit', () => {
    const visits = read(csv('id,t,y', 'P10,3,1', 'P2,0.5,2', 'P10,1,3'));
    expect(visits).toMatchObject({ ids: ['P2', 'P10'], times: [0.5, 1, 3], values: [2, 3, 1] });
    expect([...visits.offsets]).toEqual([0, 1, 3]);
  });

  it('lists every excluded row with its reason', () => {
    const data = csv('id,t,y,dose', 'a,0,1,5', ',1,2,5', 'a,,3,6', 'b,1,,5', 'a,2,4,');
    const { excluded, warnings } = read(data, {}, { covariates: ['dose'] });
    expect(excluded).toEqual([
      { line: 3, subject: null, reason: 'no subject' },
      { line: 4, subject: 'a', reason: 'no time' },
      { line: 5, subject: 'b', reason: 'no value of "y"' },
      { line: 6, subject: 'a', reason: 'no value of "dose"' },
    ]);
    expect(warnings).toContain('Left out 1 subject with no usable visit.');
  });

  it('counts dates from each subject’s first visit', () => {
    const data = csv('id,t,y', 'a,2020-03-01,1', 'a,2020-02-16,2', 'b,2021-01-01,3');
    expect(read(data, { dateUnit: 'weeks' })).toMatchObject({
      times: [0, 2, 0],
      timeLabel: 'Weeks since first visit',
    });
  });

  it('names a measurement that is not a number', () => {
    expect(() => read(csv('id,t,y', 'a,0,1', 'a,1,<5', 'a,2,3'))).toThrow(/row 3, column "y"/);
  });

  it('codes categories, and fills in one that is given once a subject', () => {
    const data = csv('id,t,y,arm', 'a,0,1,drug', 'a,1,2,', 'b,0,3,placebo', 'b,1,4,');
    const { covariates, warnings } = read(data, {}, { covariates: ['arm'] });
    expect([...covariates.values]).toEqual([0, 0, 1, 1]);
    expect(warnings.join()).toMatch(/2 empty cells/);
  });

  it('takes covariates from a table of subjects', () => {
    const data = {
      ...csv('id,t,y', 'a,0,1', 'b,0,2'),
      clinical: csv('id,age', 'b,70', 'a,50').table,
    };
    expect([...read(data, {}, { covariates: ['age'] }).covariates.values]).toEqual([50, 70]);
  });
});

describe('repeated visits', () => {
  const data = csv('id,t,y', 'a,0,4', 'a,0,2', 'a,1,9');

  it('are asked about', () => {
    expect(() => read(data)).toThrow(/rows 2 and 3: subject "a" has 2 visits at the same time/);
  });

  it.each([
    ['keep', [2, 4, 9], []],
    ['mean', [3, 9], []],
    ['first', [4, 9], [3]],
    ['last', [2, 9], [2]],
  ])('follow the rule %s', (repeatedVisits, values, lines) => {
    const visits = read(data, { repeatedVisits });
    expect(visits.values).toEqual(values);
    expect(visits.excluded.map(({ line }) => line)).toEqual(lines);
  });
});

describe('a long table of several measurements', () => {
  const table = (name, kinds, levels, timeOf = (week) => week) =>
    csv(
      `id,seq,${name},t,y`,
      ...['a', 'b', 'c'].flatMap((id, subject) =>
        kinds.flatMap((kind, at) =>
          [0, 2, 4].map((week) => {
            const value = levels[at] + subject + week + at / 10;
            return `${id},${100 * subject + 10 * at + week},${kind},${timeOf(week, at)},${value}`;
          }),
        ),
      ),
    );

  it.each([
    ['PARAMCD', ['ALT', 'BILI'], [40, 1]],
    ['LBTESTCD', ['ALT', 'AST'], [30, 30]],
    ['welches', ['Hb', 'CRP', 'Na'], [14, 3, 140]],
  ])('stops, names %s, and offers no average', (name, kinds, levels) => {
    const { message, remedy } = refusal(() => read(table(name, kinds, levels)));
    expect(message).toMatch(new RegExp(`"${name}" \\(.*${kinds[0]}.*tells such rows apart`));
    expect(remedy).toEqual({ option: 'where' });
  });

  it('still asks about replicates, and names their column', () => {
    const data = table('reading', [1, 2], [30, 30]);
    const { message, remedy } = refusal(() => read(data));
    expect(message).toContain('"reading" (1 and 2)');
    expect(remedy.option).toBe('repeatedVisits');
    expect(read(data, { repeatedVisits: 'mean' }).warnings.join()).not.toContain('reading');
  });

  it('warns when they are averaged on request, or never share a time', () => {
    const labs = ['PARAMCD', ['ALT', 'BILI'], [40, 1]];
    expect(read(table(...labs), { repeatedVisits: 'mean' }).warnings.join()).toContain('"PARAMCD"');
    expect(read(table(...labs, (week, at) => week + at)).warnings.join()).toContain('"PARAMCD"');
  });
});

describe('visit labels', () => {
  const labelled = (labels, name = 't') =>
    csv(
      `id,${name},y`,
      ...['a', 'b'].flatMap((id) => labels.map((one, at) => `${id},${one},${at}`)),
    );

  it.each([
    [['Baseline', 'Week 2', 'Week 13', 'Week 26', 'Week 52'], [0, 2, 13, 26, 52], 'Weeks'],
    [['BL', 'Wk 6', '3 months', '6-month follow-up', 'Year 1'], [0, 6, 13, 26, 52], 'Weeks'],
    [['baseline_arm_1', 'month_6_arm_1', 'month_12_arm_2'], [0, 6, 12], 'Months'],
    [['Day -7', 'D1', 'Visit 3 (Week 2)', 'W4'], [-7, 1, 14, 28], 'Days'],
    [['week-1', 'week-2.5'], [1, 2.5], 'Weeks'],
    [['Baseline', 'V1', 'Visit 2'], [0, 1, 2], 'Visit'],
  ])('%j are recognised, and become times', (labels, times, timeLabel) => {
    const data = labelled(labels, 'when');
    const visits = read(data, suggestVisitOptions(data));
    expect(visits).toMatchObject({ times: [...times, ...times], timeLabel });
    expect(visits.warnings[0]).toContain(`${labels[1]} = ${times[1]}`);
  });

  it('may stand among numbers, whose unit only the column’s name can give', () => {
    expect(read(labelled(['Baseline', 2, 4, 8])).times.slice(0, 4)).toEqual([0, 2, 4, 8]);
    const labels = [2, 4, 'Month 3'];
    expect(read(labelled(labels, 'week'), { time: 'week' }).times.slice(0, 3)).toEqual([2, 4, 13]);
    expect(() => read(labelled(labels))).toThrow(/"Month 3"/);
  });

  it.each(['Screening', 'Cycle 2 Day 1', '3 days before', 'Week 2-4', 'Day-7', 'Visit 9'])(
    '"%s" is asked about, and the answer is used',
    (label) => {
      const data = labelled([label, 'Day 1', 'Week 1']);
      const { message, remedy } = refusal(() => read(data));
      expect(message).toContain(`row 2, column "t": no time can be read from "${label}"`);
      expect(remedy.option).toBe('labelTimes');
      expect(read(data, { labelTimes: [`${label}=-3`] }).times.slice(0, 3)).toEqual([-3, 1, 7]);
      expect(read(data, { labelTimes: [`${label}=`] }).excluded).toHaveLength(2);
    },
  );

  it('keep the fit’s unit for new patients who lack its smallest', () => {
    const chosen = resolveOptions(visitOptions, { subject: 'id', time: 't', value: ['y'] });
    const fitted = withLabelUnit(labelled(['Baseline', 'Week 2', 'Month 3']), chosen);
    const { times } = read(labelled(['Baseline', 'Month 3']), fitted, { codings: [] });
    expect(times).toEqual([0, 13, 0, 13]);
  });
});

describe('a wide table', () => {
  const readWide = (names: string[], value = names, request = {}) =>
    read(csv(`id,${names}`, `a,${names.map((_, at) => at + 1)}`), { time: null, value }, request);

  it.each([
    [['score_m0', 'score_m6', 'score_m12'], [0, 6, 12], 'Months'],
    [['score_baseline', 'score_week2', 'score_week4'], [0, 2, 4], 'Weeks'],
    [['cd4.0', 'cd4.6', 'cd4.12'], [0, 6, 12], 'Time'],
    [['y_-1', 'y_0.5', 'y_2'], [-1, 0.5, 2], 'Time'],
    [['day1_il6', 'day3_il6', 'day7_il6'], [1, 3, 7], 'Days'],
  ])('gives the times of %j', (names, times, timeLabel) => {
    expect(readWide(names)).toMatchObject({ times, timeLabel, values: [1, 2, 3] });
    expect(readWide(names.slice(0, 2), names, { codings: [] }).times).toEqual(times.slice(0, 2));
  });

  it('is recognised, and its gaps listed', () => {
    const data = csv('id,age,score_m0,score_m6', 'a,50,1,2', 'b,60,3,');
    const suggested = suggestVisitOptions(data);
    expect(suggested).toEqual({ subject: 'id', value: ['score_m0', 'score_m6'] });
    expect(read(data, { ...suggested, time: null }).excluded).toEqual([
      { line: 3, subject: 'b', reason: 'no value of "score" at time 6' },
    ]);
  });

  it.each([
    [['pain_baseline', 'pain_6w', 'pain_3m', 'pain_12m'], [0, 6, 13, 52], 'Weeks'],
    [['s_baseline', 's_week2', 's_month3', 's_month6', 's_year1'], [0, 2, 13, 26, 52], 'Weeks'],
    [['score_w2', 'score_w4', 'score_m3', 'score_m6'], [2, 4, 13, 26], 'Weeks'],
    [['il6_0', 'il6_12h', 'il6_d1', 'il6_day_7'], [0, 12, 24, 168], 'Hours'],
    [['BDI 6 months', 'BDI 1 yr', 'BDI 2 yrs'], [6, 12, 24], 'Months'],
    [['glucose_30min', 'glucose_1h', 'glucose_2h'], [30, 60, 120], 'Minutes'],
    [['d3_crp', 'wk2_crp'], [3, 14], 'Days'],
  ])('brings %j to the smallest unit, and says so', (names, times, timeLabel) => {
    const data = csv(`id,age,${names}`, `a,50,${names.map((_, at) => at + 1)}`);
    const visits = read(data, { ...suggestVisitOptions(data), time: null });
    expect(visits).toMatchObject({ times, timeLabel, values: times.map((_, at) => at + 1) });
    expect(visits.warnings).toEqual([expect.stringContaining(`in ${timeLabel.toLowerCase()}: `)]);
  });

  it('converts no letter that may not be a unit', () => {
    const several = { severalMeasures: 'all' };
    const names = ['vit_d_1', 'vit_d_2', 'fev_m_1', 'fev_m_2'];
    expect(() => readWide(names, names, several)).toThrow(
      /"vit_d_1" and "fev_m_1".*different units/,
    );
    for (const stems of [
      ['ige_d1_', 'ige_m1_'],
      ['walk_2min_v', 'walk_6min_v'],
    ]) {
      const columns = stems.flatMap((stem) => [`${stem}1`, `${stem}2`]);
      expect(readWide(columns, columns, several).times).toEqual([1, 2]);
    }
    expect(readWide(['y1', 'y2'])).toMatchObject({ times: [1, 2], timeLabel: 'Time' });
  });

  it('names a column that looks like a visit and is not used', () => {
    const names = ['pain_w0', 'pain_w2', 'pain_discharge', 'painkillers'];
    expect(readWide(names, names.slice(0, 2)).warnings[1]).toMatch(/them: "pain_discharge"\./);
  });

  it.each([[['score_m0', 'score_m6']], [['score']]])(
    'may lack the later visits of %j only when predicting',
    (value) => {
      expect(readWide(['score_m0'], value, { codings: [] }).times).toEqual([0]);
      expect(() => readWide(['score_m0'], value)).toThrow(/score/);
    },
  );
});

describe('a matrix with a sample sheet', () => {
  const matrix = {
    name: 'expression.tsv',
    featureIds: ['TP53', 'MYC'],
    sampleIds: ['s1', 's2', 's3'],
    values: fromRows([
      [1, 2, 3],
      [4, NaN, 6],
    ]),
  };
  const sheet = csv('sample,id,t', 's1,a,7', 's2,a,0', 's3,b,0').table;
  const data = { shape: 'matrix', matrix, clinical: sheet };

  it('has a visit per sample and a measure per feature', () => {
    expect(read(data, { value: [] }, { severalMeasures: 'any' })).toMatchObject({
      ids: ['a', 'b'],
      times: [0, 7, 0],
      measures: ['TP53', 'MYC'],
      values: [2, NaN, 1, 4, 3, 6],
    });
  });

  it('gives only the features that are named', () => {
    expect(read(data, { value: ['MYC'] }).values).toEqual([4, 6]);
    expect(() => read(data, { value: ['EGFR'] })).toThrow(/no feature "EGFR"/);
  });

  it('needs the sheet', () => {
    expect(() => read({ ...data, clinical: null })).toThrow(/needs a sample sheet/);
  });
});
