import { describe, expect, it } from 'vitest';
import { refusal } from '../../../../test/support/files';
import { cohort, cohortRun, compare, SURVIVAL } from '../../../../test/support/outcome-cohort';
import { blockOf, recordsOf } from '../../../../test/support/runs';
import { warningsIn } from '../../analysis/sections';
import { looksCensored } from '../../data/follow-up-columns';
import { numberColumn, tableOf } from '../../data/table';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { interpretResult } from './interpret';

const warned = ({ section }) => warningsIn(section).join(' ');
const estimates = (lines) => lines.map(({ estimate }) => estimate);

describe('awkward data get a message and the rest of the result', () => {
  it('a covariate that follows from another is left out', () => {
    const run = cohortRun({ age_months: cohort.age.map((age) => age && 12 * age) });
    const result = compare({ ...SURVIVAL, adjust: ['age', 'age_months'] }, run);
    expect(warned(result)).toMatch(/"age_months, per unit" is left out.*collinear/);
    expect(result.found('hazard ratio', 'adjusted')).toEqual(
      compare({ ...SURVIVAL, adjust: ['age'] }).found('hazard ratio', 'adjusted'),
    );
  });

  it('a category that shares a level with the groups shows no ratio against a false reference', () => {
    const site = cohort.group.map((group, at) => (group === 1 ? 'A' : at % 2 ? 'B' : 'C'));
    const result = compare({ ...SURVIVAL, adjust: ['site'] }, cohortRun({ site }));
    expect(warned(result)).toContain('collinear');
    expect(
      result
        .found('hazard ratio', 'adjusted')
        .map(({ term }) => term)
        .join(),
    ).not.toContain('site');
  });

  it('three events bear the groups alone, but no covariates', () => {
    const status = cohort.group.map((group, at) => +(at === cohort.group.indexOf(group)));
    const result = compare({ ...SURVIVAL, adjust: ['age', 'stage'] }, cohortRun({ status }));
    expect(warned(result)).toMatch(/too few data for the adjusted Cox model: \d events for 5/);
    expect(result.found('hazard ratio', 'adjusted')).toEqual([]);
    expect(result.found('survival').length).toBeGreaterThan(0);
  });

  it('a group without events costs Fine–Gray regression, but not Gray’s test', () => {
    const status = cohort.status.map((code, at) =>
      cohort.group[at] === 3 && code === 1 ? 0 : code,
    );
    const result = compare({ ...SURVIVAL, competing: ['2'] }, cohortRun({ status }));
    expect(warned(result)).toMatch(/Firth.*no estimates from the Fine–Gray model/);
    expect(result.found('Gray test')).toHaveLength(2);
  });

  it('survival is not extrapolated beyond follow-up', () => {
    const status = cohort.status.map((code, at) => (cohort.time[at] > 20 ? 0 : code));
    const { found } = compare({ ...SURVIVAL, survivalAt: ['5000'] }, cohortRun({ status }));
    expect(estimates(found('survival'))).toEqual([null, null, null]);
  });

  it('tiny random cohorts give intervals around their estimates, and p-values that can occur', () => {
    const random = new Random(3);
    for (let trial = 0; trial < 60; trial++) {
      const draw = (most) =>
        indices(6 + (trial % 20)).map((at) =>
          at < most ? at : Math.floor(most * random.uniform()),
        );
      const shuffled = (most) => random.shuffle(draw(most));
      const run = cohortRun({
        ...{
          group: draw(3).map((at) => at + 1),
          time: shuffled(6),
          status: shuffled(3),
          age: shuffled(5),
        },
        ...{
          arm: shuffled(2),
          response: shuffled(2),
          amount: shuffled(4),
          stage: draw(2),
          spared: draw(2),
        },
      });
      const outcomes = [
        { ...SURVIVAL, competing: ['2'] },
        { outcome: 'response' },
        { outcome: 'amount' },
      ];
      const { lines } = compare({ ...outcomes[trial % 3], adjust: ['age'], treatment: 'arm' }, run);
      for (const { estimate, lower, upper, p } of lines) {
        if (p !== null) expect(p >= 0 && p <= 1, `p in trial ${trial}`).toBe(true);
        if (estimate === null || lower === null || upper === null) continue;
        expect(lower <= estimate && estimate <= upper, `limits in trial ${trial}`).toBe(true);
      }
    }
  });
});

describe('groups that have seen the outcome', () => {
  const plain = cohortRun();
  const run = {
    ...plain,
    method: { ...plain.method, checks: { kind: 'held-out' } },
    options: SURVIVAL,
  };

  it('get no test or model without held-out labels', () => {
    const result = compare({ adjust: ['age'], treatment: 'arm' }, run);
    expect(warned(result)).toContain('Run the checks');
    expect(result.lines.filter(({ p, model }) => p !== null || model !== null)).toEqual([]);
  });

  it('are tested through their held-out labels alone', () => {
    const group = new Random(1).shuffle([...cohort.group]);
    const { lines } = compare({ adjust: ['age'] }, run, { checked: { groupHeldOut: group } });
    expect(lines).toEqual(compare({ ...SURVIVAL, adjust: ['age'] }, cohortRun({ group })).lines);
  });

  it('are tested in a new cohort, without the training patients', () => {
    const newCohort = { sawOutcome: true, trained: run.fit.groups.ids.slice(0, 20) };
    expect(compare({}, run, { newCohort }).found('hazard ratio', 'alone')[0].n).toBe(100);
  });
});

it('a bicluster’s members are compared with the rest, in a list or in full', () => {
  const plain = cohortRun();
  const membersOf = (label) =>
    plain.fit.groups.ids.filter((_, at) => cohort.group[at] === label).map((id) => ({ id }));
  const run = {
    ...plain,
    fit: { k: 2, biclusters: [2, 3].map((label) => ({ samples: membersOf(label) })) },
  };
  const options = { ...SURVIVAL, adjust: ['age'] };
  const twoGroups = cohortRun({ group: cohort.group.map((label) => (label === 3 ? 2 : 1)) });
  const [wanted] = estimates(compare(options, twoGroups).found('hazard ratio', 'adjusted'));
  expect(compare(options, run).found('hazard ratio', 'adjusted')[1].estimate).toBe(wanted);
  const inFull = compare({ ...options, bicluster: 2 }, run);
  expect(inFull.found('hazard ratio', 'adjusted')[0].estimate).toBe(wanted);
  expect(refusal(() => compare({ ...options, bicluster: 3 }, run)).remedy.option).toBe('bicluster');
});

describe('a censored time', () => {
  it('is left out of the clinical associations, under any name that restates it', () => {
    const { sections } = interpretResult(cohortRun({ x1: cohort.time.map((time) => time / 12) }));
    const tested = recordsOf(blockOf(sections, 'clinical-by-group')).map((row) => row.Column);
    expect(tested).toContain('age');
    expect(tested.filter((name) => ['time', 'x1'].includes(name))).toEqual([]);
    expect(JSON.stringify(sections)).toMatch(/follow-up time: \W+time\W+ and \W+x1/);
  });

  it('is neither a measured outcome nor a covariate, unless it is said to be complete', () => {
    expect(refusal(() => compare({ outcome: 'time' })).code).toBe('censored-time');
    expect(refusal(() => compare({ outcome: 'response', adjust: ['time'] })).code).toBe(
      'censored-time',
    );
    expect(
      compare({ outcome: 'time', uncensored: true }).found('difference', 'alone'),
    ).toHaveLength(2);
  });

  it('is known by its name', () => {
    const table = tableOf('t', [numberColumn('vital_status', [0, 1, 0, 1, 0, 1, 0])]);
    const looks = (name) => looksCensored(table, numberColumn(name, indices(7)));
    const times = [
      'OS_MONTHS',
      'OS.time',
      'futime',
      'days_to_death',
      'PFS',
      'rfs_days',
      't.dmfs',
      'FollowUp',
      'years',
    ];
    expect(times.filter((name) => !looks(name))).toEqual([]);
    expect(
      [
        'age_years',
        'protime',
        'pack_years',
        'days_to_birth',
        'recurrence_score',
        'bmi',
        'T',
      ].filter(looks),
    ).toEqual([]);
  });
});

it('refuses the outcome as a covariate, a wrong time and an absent competing status', () => {
  const optionOf = (more) => refusal(() => compare({ ...SURVIVAL, ...more })).remedy.option;
  expect(optionOf({ adjust: ['time'] })).toBe('adjust');
  expect(optionOf({ survivalAt: ['soon'] })).toBe('survivalAt');
  expect(optionOf({ competing: ['1'] })).toBe('competing');
  expect(optionOf({ referenceGroup: 4 })).toBe('referenceGroup');
});
