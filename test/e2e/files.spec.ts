import { expect, test } from './fixtures';
import { button, goToMethod, heading, openFile, start } from './screens';
import { writeCohort, writeTable } from './study-files';

test('a bad file is explained, and can be replaced', async ({ app, page }) => {
  await start(page, 'Biclusters');
  const rows = Array.from({ length: 12 }, (_, at) => [`G${at}`, at + 0.5, at === 7 ? 'oops' : 2.5]);
  await openFile(app, 'Data matrix', writeTable('stray.csv', [['gene', 'A', 'B'], ...rows]));
  await expect(page.getByRole('alert').filter({ hasText: 'oops' })).toContainText('"B"');
  await expect(button(page, 'Next')).toBeDisabled();

  await openFile(app, 'Data matrix', writeCohort().matrix);
  await expect(page.getByText('40 features × 80 samples')).toBeVisible();
  await expect(button(page, 'Next')).toBeEnabled();
});

test('what was detected can be overridden', async ({ app, page }) => {
  await start(page, 'Biclusters');
  await openFile(app, 'Data matrix', writeCohort().matrix);
  await button(page, 'Change how this file is read').click();
  await page.getByRole('combobox', { name: 'Samples are in' }).last().press('Enter');
  await page.getByRole('option', { name: /^Rows/ }).click();
  await expect(page.getByText('80 features × 40 samples')).toBeVisible();
  await button(page, 'Forget my changes').click();
  await expect(page.getByText('40 features × 80 samples')).toBeVisible();
});

test('an ambiguous file raises a question', async ({ app, page }) => {
  await start(page, 'Patient trajectories');
  const rows = [
    ['patient', 'date', 'score'],
    ['A', '01/02/2024', 3],
    ['A', '03/04/2024', 4],
  ];
  await openFile(app, 'Data table', writeTable('dates.csv', rows));
  await page.getByRole('button', { name: /^Day first/ }).click();
  await expect(page.getByRole('cell', { name: '2024-04-03' })).toBeVisible();
});

test('the columns of a wide table are picked together', async ({ app, page }) => {
  const scores = (at) => [at, 2 * at, at % 5].map((score) => score + 0.5);
  const rows = Array.from({ length: 12 }, (_, at) => [`P${at}`, 40 + at, ...scores(at)]);
  const header = ['patient', 'age', 'score_m0', 'score_m6', 'score_m12'];
  await start(page, 'Patient trajectories');
  await openFile(app, 'Data table', writeTable('wide.csv', [header, ...rows]));
  await goToMethod(page);
  const summary = page.getByText(/^12 subjects with 36 visits/);
  await expect(summary).toBeVisible();

  await button(page, 'Clear').last().click();
  await expect(page.getByText('Still to answer: Measurement.')).toBeVisible();
  await page.getByRole('combobox', { name: 'Measurement', exact: true }).last().fill('score');
  await page.getByRole('option', { name: 'Add all 3 that match' }).click();
  await expect(summary).toBeVisible();
});

test('markup in a file is shown as text', async ({ app, page }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const rows = Array.from({ length: 12 }, (_, at) => [`${markup}${at}`, at + 0.5, 2.5, at % 5]);
  await start(page, 'Biclusters');
  await openFile(app, 'Data matrix', writeTable('odd.csv', [['gene', markup, 'B', 'C'], ...rows]));
  await expect(page.getByRole('columnheader', { name: markup })).toBeVisible();
  await expect(page.getByRole('cell', { name: `${markup}3` })).toBeVisible();
  await expect(page.locator('img[src=x]')).toHaveCount(0);
});

test('a wizard can be entered and left by keyboard', async ({ page }) => {
  await expect(heading(page, 'What do you want to find out?')).toBeFocused();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expect(heading(page, 'Open your data')).toBeFocused();

  await button(page, 'Help').press('Enter');
  await page.getByRole('searchbox').press('Escape');
  await expect(button(page, 'Help')).toBeFocused();
  await button(page, 'Back').press('Enter');
  await expect(heading(page, 'What do you want to find out?')).toBeFocused();
});
