import { Random } from '../../src/core/numeric/random';
import { expect, test } from './fixtures';
import {
  button,
  expectAccessible,
  exportFile,
  finding,
  goToMethod,
  openFile,
  pickColumn,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
} from './screens';
import { writeTable } from './study-files';

function writeLabs(name, tests) {
  const random = new Random(1);
  const rows = Array.from({ length: 30 }).flatMap((_, patient) =>
    tests.flatMap((code) =>
      [0, 2, 4, 8].map((week) => {
        const value = 40 - (patient % 2) * 2 * week + random.normal();
        return [`P${patient}`, week, value.toFixed(2), code];
      }),
    ),
  );
  const header = ['patient', 'week', 'value', 'PARAMCD'];
  const width = tests.length > 1 ? 4 : 3;
  return writeTable(
    name,
    [header, ...rows].map((row) => row.slice(0, width)),
  );
}

test('a condition picks one laboratory test, and Apply brings it along', async ({ app, page }) => {
  await start(page, 'Patient trajectories');
  await openFile(app, 'Data table', writeLabs('labs.csv', ['ALT', 'AST']));
  await goToMethod(page);
  await expect(page.getByText('such as PARAMCD=ALT').first()).toBeVisible();
  await button(page, 'Keep only some rows').click();
  await pickColumn(page, 'Keep where', 'PARAMCD');
  await page.getByRole('combobox', { name: 'Any of' }).last().press('Enter');
  await page.getByRole('option', { name: 'ALT (120)' }).click();
  await page.keyboard.press('Escape');
  await button(page, 'Add condition').click();
  await expect(page.getByText('kept 120 of 240 rows')).toBeVisible();
  await expectAccessible(page);
  await setNumberOfGroups(page, '2');
  await skipChecks(page);
  await run(page);

  await button(page, 'Export').last().click();
  const model = await exportFile(app, /^Model/, 'model.json');
  await button(page, 'Home').click();
  await page.locator('input[type=file]').setInputFiles(model);
  await openFile(app, 'Data table', writeLabs('new.csv', ['ALT']));
  await expect(page.getByText('has no column "PARAMCD"')).toBeVisible();
  await button(page, 'Remove PARAMCD=ALT').click();
  await button(page, 'Apply the model').click();
  await expect(finding(page)).toContainText(/30 new .*15 in .*15 in/);
});
