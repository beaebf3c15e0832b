import { Random } from '../../src/core/numeric/random';
import { expect, test } from './fixtures';
import {
  goToMethod,
  openFile,
  pickColumn,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
  tab,
} from './screens';
import { writeTable } from './study-files';

test('the wizard explains the measurement, and relates the classes to survival', async ({
  app,
  page,
}) => {
  const random = new Random(1);
  const rows = Array.from({ length: 40 }).flatMap((_, patient) => {
    const ending = [(30 * random.uniform() + 1).toFixed(1), patient % 3 ? 'dead' : 'alive'];
    const score = (week) => (20 - (patient % 2) * week + random.normal()).toFixed(2);
    return [0, 4, 8].map((week) => [`P${patient}`, week, score(week), ...ending]);
  });
  const header = ['patient', 'week', 'score', 'futime', 'status'];
  await start(page, 'Patient trajectories');
  await openFile(app, 'Data table', writeTable('visits.csv', [header, ...rows]));
  await goToMethod(page);
  await expect(page.getByText(/"score" holds values .* it may be continuous/)).toBeVisible();
  await expect(page.getByText('"futime" and "status" look like a follow-up time')).toBeVisible();

  await pickColumn(page, 'Later follow-up time', 'futime');
  await pickColumn(page, 'Later status', 'status');
  await page.getByRole('checkbox', { name: /^dead/ }).check();
  await setNumberOfGroups(page, '2');
  await skipChecks(page);
  await run(page);
  await tab(page, 'Predictors and outcomes').click();
  await expect(page.getByRole('columnheader', { name: 'Hazard ratio' })).toBeVisible();
});
