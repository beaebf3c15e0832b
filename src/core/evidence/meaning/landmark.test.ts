import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { read, refusal } from '../../../../test/support/files';
import { blockOf, recordsOf, runOf } from '../../../../test/support/runs';
import growthMixture from '../../methods/trajectories/growth-mixture';
import { outcomeOptionsOf } from '../outcomes';
import { survivalByGroup } from './survival-by-group';

// Visits in months 0 to 3, and survival for years after.
const text = readFileSync('test/fixtures/cases/short-visits-long-survival.csv', 'utf8');
const dataOf = (content) => ({
  shape: 'table',
  table: read(content, {}, 'table').table,
  clinical: null,
});

let fitted;
beforeAll(async () => {
  const options = { subject: 'id', time: 'month', value: ['psa'], degree: 1, k: [2, 2], starts: 4 };
  fitted = await runOf(growthMixture, dataOf(text), options);
});

/** The fit beside a reworded file. */
function summary(time, units = {}, change = (same) => same, visitTime = 'month') {
  const run = {
    ...fitted,
    data: dataOf(change(text)),
    options: { ...fitted.options, time: visitTime },
  };
  const outcome = outcomeOptionsOf({ survival: [time, 'died'], event: ['1'] });
  const section = survivalByGroup(run, { ...outcome, ...units, landmark: 3 });
  const rows = recordsOf(blockOf([section], 'outcome-by-group-summary'));
  return {
    members: rows[0].Members + rows[1].Members,
    medians: rows.map((row) => parseFloat(row['Median time (95% interval)'])).sort((a, b) => a - b),
  };
}
const RIGHT = { members: 40, medians: [33, 61] };

it('takes units from names that state them, however soon the visits end', () => {
  expect(summary('os_months')).toEqual(RIGHT);
  const { members, medians } = summary('os_days');
  expect({ members, medians: medians.map((days) => Math.round(days / 30.4375)) }).toEqual(RIGHT);
});

it('asks for each unit that no name states', () => {
  const unnamed = (content) => content.replace('month', 't').replace('os_months', 'os');
  const given = (units) => () => summary('os', units, unnamed, 't');
  expect(refusal(given({})).remedy.option).toBe('followUpUnit');
  expect(refusal(given({ followUpUnit: 'months' })).remedy.option).toBe('visitUnit');
  expect(given({ followUpUnit: 'months', visitUnit: 'months' })()).toEqual(RIGHT);
  expect(given({ followUpUnit: 'same' })()).toEqual(RIGHT);
  expect(refusal(given({ followUpUnit: 'days', visitUnit: 'years' })).code).toBe(
    'time-scales-differ',
  );
});

it('finds survival on whichever of a subject’s rows has it, and stops when they disagree', () => {
  const firstRows = /^(\d+,0,[^,]+),.*$/gm;
  expect(summary('os_months', {}, (content) => content.replace(firstRows, '$1,,,'))).toEqual(RIGHT);
  const aliveAtFirst = (content) => content.replace(/^(\d+,0,.*),1$/gm, '$1,0');
  expect(refusal(() => summary('os_months', {}, aliveAtFirst)).message).toMatch(
    /column "died": the subject "1" has "0" and "1", in rows 2 and 3/,
  );
});
