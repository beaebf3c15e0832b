import { describe, expect, it } from 'vitest';
import { read, refusal } from '../../../test/support/files';
import { indices } from '../numeric/vector';
import { outcomeOptions, outcomeOptionsIn, readOutcome } from './outcome';
import { resolveOptions } from './resolve-options';

/** 60 patients, of whom the even ones died. `cells` gives the two times of each. */
function patients(names, cells, status = (died) => (died ? 'Dead' : 'Alive')) {
  const rows = indices(60).map((at) => {
    const died = at % 2 === 0;
    return `P${at},${status(died)},${40 + at},${cells(died, 100 + at, at)}`;
  });
  return read([`id,status,age,${names}`, ...rows].join('\n'), {}, 'table').table;
}
const chosen = (time, more = {}) =>
  resolveOptions(outcomeOptions, { survival: [time, 'status'], event: ['Dead'], ...more });
const split = (died, time) => (died ? [time, '--'] : ['--', time]);
const ALL_TIMES = indices(60).map((at) => 100 + at);

describe('follow-up in two columns', () => {
  it.each([
    ['days_to_death', 'days_to_last_follow_up', split],
    ['tod', 'zeit', split],
    ['t', 'last_contact', (died, time) => (died ? [time, time - 9] : ['NA', time])],
    ['t', 'fu', (died, time) => (died ? [time, ''] : [0, time])],
    ['t', 'fu', (died, time, at) => (died || at < 20 ? [time, ''] : ['', time])],
  ])('stops at %s alone, names %s, and is whole with both', (time, other, cells) => {
    const table = patients([time, other], cells);
    const { message, remedy } = refusal(() => readOutcome(table, chosen(time)));
    expect(message).toContain(`of the 30 patients without the event`);
    expect(message).toContain(`"${other}" has values for them`);
    expect(remedy).toMatchObject({ option: 'censoredTime', choices: [{ value: other }] });
    const { values } = readOutcome(table, chosen(time, { censoredTime: other }));
    expect([...values]).toEqual(ALL_TIMES);
  });

  it('stops when the events are what lacks a time', () => {
    const { message, remedy } = refusal(() => readOutcome(patients('a,b', split), chosen('b')));
    expect(message).toMatch(/30 of the 30 patients with the event.*"a" has values/);
    expect(remedy.choices.map(({ value }) => value)).toEqual(['a', 'status']);
  });

  it('warns when deaths are timed by the last contact', () => {
    const table = patients('days_to_death,last_contact', (died, time) => [
      died ? time + 5 : '',
      time,
    ]);
    expect(readOutcome(table, chosen('last_contact')).warnings[0]).toContain('"days_to_death"');
  });

  it('refuses two units', () => {
    const options = chosen('os_days', { censoredTime: 'fu_months' });
    expect(refusal(() => readOutcome(patients('os_days,fu_months', split), options)).code).toBe(
      'mixed-time-units',
    );
  });

  it('may be in one column in a new cohort', () => {
    const table = patients('t', (_, time) => time);
    const options = outcomeOptionsIn(table, chosen('t', { censoredTime: 'fu' }));
    expect([...readOutcome(table, options).values]).toEqual(ALL_TIMES);
    expect(outcomeOptionsIn(table, chosen('other'))).toBeNull();
  });
});

describe('gaps in the only time column', () => {
  const outcomeWith = (isGap, status) =>
    readOutcome(
      patients('t', (died, time, at) => (isGap(died, at) ? '' : time), status),
      chosen('t'),
    );

  it('stop when they take everyone without the event, and age is not offered', () => {
    expect(refusal(() => outcomeWith((died) => !died)).remedy.choices).toEqual([]);
  });

  it('warn when they depend on the outcome, and only then', () => {
    expect(outcomeWith((died, at) => !died && at < 30).warnings[0]).toMatch(
      /15 of the 30.*look worse/,
    );
    expect(outcomeWith((_, at) => at < 15).warnings).toEqual([]);
  });

  it('a status given only for events stops', () => {
    const onlyDeaths = (died) => (died ? 'Dead' : '');
    expect(refusal(() => outcomeWith(() => false, onlyDeaths)).code).toBe(
      'status-depends-on-outcome',
    );
  });
});
