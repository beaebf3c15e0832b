import { expect, test } from 'vitest';
import { read, shown } from '../../../../../test/support/files';

const typesOf = ({ table }) => table.columns.map(({ type }) => type);

test.each([
  ['record_id,redcap_event_name,age,pain,visit_complete', 'baseline_arm_1', 'month_6_arm_1', '2'],
  ['Record ID,Event Name,Age (years),"Pain, 0 to 10",Complete?', 'Baseline', 'Month 6', 'Complete'],
])('a REDCap export keeps every event: %s', (header, first, second, done) => {
  const rows = [`1,${first},61,7,${done}`, `1,${second},,4,${done}`, `2,${first},,,`];
  const reading = read([header, ...rows].join('\n'));
  expect(reading.format).toBe('redcap');
  expect(typesOf(reading).slice(1, 4)).toEqual(['text', 'number', 'number']);
  expect(reading.table.columns[3].cells).toEqual(['7', '4', null]);
});

test("Xena's survival table and the GDC's clinical table are tables", () => {
  const xena = read(
    'sample\tOS\t_PATIENT\tOS.time\nTCGA-A-1-01A\t1\tTCGA-A-1\t30\nTCGA-A-2-01A\t0\tTCGA-A-2\t\n',
  );
  expect(typesOf(xena)).toEqual(['text', 'number', 'text', 'number']);
  const gdc = read(
    "case_submitter_id\tdays_to_death\tvital_status\nTCGA-A-1\t'--\tAlive\nTCGA-A-2\t481\tDead\n",
  );
  expect(shown(gdc)).toContain('TCGA-A-1|NA|Alive / TCGA-A-2|481|Dead');
});

test('a warning that holds for many columns is given three times, then summed up', () => {
  const names = [...'abcdefg'];
  const row = (id, cell) => [id, ...names.map(() => cell)].join();
  const rows = [
    ['patient', ...names].join(),
    row('P1', 1),
    row('P2', 2),
    row('P3', 3),
    row('P4', 'x'),
  ];
  const { warnings } = read(rows.join('\n'), {}, 'table');
  expect(warnings).toHaveLength(4);
  expect(warnings[2]).toContain('column "c": "x" is not a number');
  expect(warnings[3]).toBe(
    'data.txt: 4 more columns with words among numbers or dates: "d", "e", "f" and "g".',
  );
});
