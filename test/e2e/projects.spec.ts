import { expect, test } from './fixtures';
import {
  answer,
  button,
  chooseFromMenu,
  expectAccessible,
  finding,
  goToMethod,
  heading,
  openFile,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
  tab,
} from './screens';
import { writeVisits } from './study-files';

const MARKUP = '<img src=x onerror=alert(1)>';

async function runUnchecked(page, classes) {
  await setNumberOfGroups(page, classes);
  await skipChecks(page);
  await run(page);
}

async function analyseVisits(app) {
  await start(app.page, 'Patient trajectories');
  await openFile(app, 'Data table', writeVisits());
  await goToMethod(app.page);
  await runUnchecked(app.page, '2');
}

test('a saved project reopens, and markup in its names stays text', async ({ app, page }) => {
  await analyseVisits(app);
  await chooseFromMenu(page, 'Edit', 'Rename the analysis');
  await answer(page, 'Name', MARKUP);
  await chooseFromMenu(page, 'Edit', 'Rename and recolour');
  await answer(page, 'Name of group 1', '<i>Level</i>');
  await expect(finding(page)).toContainText('<i>Level</i>');
  await tab(page, 'Notes').click();
  await page.getByRole('textbox', { name: 'Your notes' }).fill('Ask about the decline.');

  await chooseFromMenu(page, /^Project:/, 'New project');
  await button(page.getByRole('dialog'), 'Save').click();
  await expect(button(page, 'Analyses (0)')).toBeVisible();

  await page.locator('button[title$=".stratiscope"]').click();
  await button(page, `Open ${MARKUP}`).click();
  await expect(heading(page, MARKUP)).toBeVisible();
  await expect(finding(page)).toContainText('<i>Level</i>');
  await expect(page.getByText('Out of date')).toHaveCount(0);
  await expect(page.locator('main img[src=x]')).toHaveCount(0);
  await tab(page, 'Notes').click();
  await expect(page.getByRole('textbox', { name: 'Your notes' })).toHaveValue(/the decline/);
});

test('analyses are duplicated, compared, deleted and brought back', async ({ app, page }) => {
  await analyseVisits(app);
  await button(page, 'Analyses (1)').click();
  await chooseFromMenu(page, /^More for/, 'Duplicate');
  await runUnchecked(page, '3');
  await button(page, 'Analyses (2)').click();
  await expectAccessible(page);

  for (const box of await page.getByRole('checkbox').all()) await box.check();
  await button(page, 'Compare').click();
  await expect(page.getByRole('tabpanel').getByRole('img').first()).toBeVisible();

  await button(page, 'Back to the analyses').click();
  await chooseFromMenu(page, /^More for .* 2$/, 'Delete');
  await expect(button(page, 'Analyses (1)')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(button(page, 'Analyses (2)')).toBeVisible();
});
