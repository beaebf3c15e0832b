import { Random } from '../../src/core/numeric/random';
import { expect, test } from './fixtures';
import {
  button,
  exportFile,
  finding,
  goToMethod,
  openFile,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
} from './screens';
import { writeTable } from './study-files';

function writeLabelled(name, weeks) {
  const random = new Random(1);
  const rows = Array.from({ length: 30 }).flatMap((_, patient) =>
    Object.entries(weeks).map(([label, week]) => {
      const score = 20 - ((patient % 2) * week) / 2 + random.normal();
      return [`P${patient}`, label, score.toFixed(2)];
    }),
  );
  return writeTable(name, [['patient', 'visit', 'score'], ...rows]);
}

async function giveTime(page, entry) {
  const field = page.getByRole('combobox', { name: 'Times of visit labels' }).first();
  await field.fill(entry);
  await field.press('Enter');
  await button(page, 'Use this answer').click();
}

test('visit labels become times, and an unknown one is asked about in Apply too', async ({
  app,
  page,
}) => {
  await start(page, 'Patient trajectories');
  const weeks = { Screening: -2, Baseline: 0, 'Wk 6': 6, 'Month 3': 13, 'Month 6': 26 };
  await openFile(app, 'Data table', writeLabelled('labels.csv', weeks));
  await goToMethod(page);
  await expect(page.getByText('no time can be read from "Screening"').first()).toBeVisible();
  await giveTime(page, 'Screening=-2');
  await expect(page.getByText(/in weeks: Screening = -2, .* Month 6 = 26/)).toBeVisible();
  await setNumberOfGroups(page, '2');
  await skipChecks(page);
  await run(page);

  await button(page, 'Export').last().click();
  const model = await exportFile(app, /^Model/, 'model.json');
  await button(page, 'Home').click();
  await page.locator('input[type=file]').setInputFiles(model);
  const later = { Screening: -2, 'Month 3': 13, 'Month 6': 26, Exit: 24 };
  await openFile(app, 'Data table', writeLabelled('new.csv', later));
  await button(page, 'Apply the model').click();
  await expect(page.getByText('no time can be read from "Exit".')).toBeVisible();
  await giveTime(page, 'Exit=24');
  await button(page, 'Apply the model').click();
  await expect(finding(page)).toContainText(/30 new .*15 in .*15 in/);
});
