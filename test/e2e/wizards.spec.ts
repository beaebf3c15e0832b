import { readFileSync } from 'node:fs';
import { expect, test } from './fixtures';
import {
  answer,
  button,
  chooseFromMenu,
  expectAccessible,
  exportFile,
  finding,
  goToMethod,
  heading,
  openFile,
  pickColumn,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
  tab,
  verdict,
} from './screens';
import { writeCohort, writeGeneSets, writeVisits } from './study-files';

test('biclusters: from a matrix to a report, by pressing Next', async ({ app, page }) => {
  await expectAccessible(page);
  await start(page, 'Biclusters');
  await expect(button(page, 'Next')).toBeDisabled();
  // A minority: of two equal halves, either could be called the bicluster.
  await openFile(app, 'Data matrix', writeCohort({ every: 4 }).matrix);
  await expect(page.getByText('40 features × 80 samples')).toBeVisible();
  await goToMethod(page, expectAccessible);
  await expect(button(page, 'Run the analysis')).toBeEnabled();
  await expectAccessible(page);
  await run(page);

  await expect(page.getByRole('radio', { name: /^Bicluster 1 / })).toBeChecked();
  await expect(page.getByRole('cell', { name: 'G3', exact: true })).toBeVisible();
  await expect(verdict(page).getByRole('status')).toHaveText('Distinct groups');
  await expect(
    page.getByRole('radio', { name: /^Bicluster 1 .*Passed every check/ }),
  ).toBeChecked();
  await expectAccessible(page);

  await button(page, 'Export').last().click();
  await expectAccessible(page);
  const report = readFileSync(await exportFile(app, 'Web page report', 'report.html'), 'utf8');
  expect(report).toContain('<svg');
  expect(report).toContain('cohort.csv');
});

test('trajectories: columns, another K, one patient, and a stale mark', async ({ app, page }) => {
  await button(page, 'Switch between light and dark').click();
  await start(page, 'Patient trajectories');
  await openFile(app, 'Data table', writeVisits());
  await goToMethod(page);
  await setNumberOfGroups(page, '1:3');
  await expect(button(page, 'Run the analysis')).toBeEnabled();
  await expectAccessible(page);
  await run(page);
  await expect(button(page, '2 (chosen)')).toBeVisible();
  await expect(verdict(page).getByRole('status')).toHaveText('Distinct groups');
  await expectAccessible(page);

  await button(finding(page), '3').click();
  await expect(verdict(page).getByRole('status')).toHaveText('Not checked');
  await button(page, 'Run the checks').click();
  await button(page, 'Wording and evidence').click();
  await expect(verdict(page)).toContainText(/You may write:.* (3 classes|no reliable)/);
  await button(page, '2 (chosen)').click();
  await expect(verdict(page)).toContainText('gave 2 classes');

  await chooseFromMenu(page, 'Interpret', 'Look up a patient');
  await pickColumn(page, 'Patient', 'P17');
  await expect(page.getByRole('dialog').getByRole('img').first()).toBeVisible();
  await button(page, 'Close').click();

  await chooseFromMenu(page, 'Interpret', 'Survival by group');
  await pickColumn(page, 'Follow-up time', 'followed');
  await pickColumn(page, 'Status', 'status');
  await page.getByRole('checkbox', { name: /^dead/ }).check();
  await button(page, 'Add to the result').click();
  await button(page, 'The same as the visit times').click();
  await button(page, 'Add to the result').click();
  await expect(page.getByRole('tabpanel')).toContainText('landmark');
  await expect(page.getByRole('tabpanel')).toContainText('Hazard ratios: forest plot');

  await button(page, 'Back').click();
  await expect(button(page, 'Show the result')).toBeEnabled();
  await setNumberOfGroups(page, '4');
  await button(page, 'Results').click();
  await expect(page.getByText('Out of date')).toBeVisible();
});

test('subtypes: ids and the event are confirmed, and the model is applied', async ({
  app,
  page,
}) => {
  await start(page, 'Outcome-guided subtypes');
  const cohort = writeCohort();
  await openFile(app, 'Data matrix', cohort.matrix);
  await expect(page.getByText('Add the clinical table to go on.')).toBeVisible();
  await openFile(app, 'Clinical table', cohort.clinical);
  await button(page, 'Next').click();
  await page
    .getByRole('button', { name: /Match them this way|case/i })
    .first()
    .click();
  await expect(page.getByText('80 ids matched')).toBeVisible();
  await button(page, 'Next').click();
  await expect(heading(page, 'Prepare the data')).toBeVisible();
  await button(page, 'Next').click();

  await pickColumn(page, 'Follow-up time', 'os_months');
  await pickColumn(page, 'Status', 'os_months');
  await expect(page.getByText('Is it the right column?')).toBeVisible();
  await pickColumn(page, 'Status', 'os_status');
  await expect(page.getByText(/Still to answer: Status that means/)).toBeVisible();
  await expect(button(page, 'Run the analysis')).toBeDisabled();
  await page.getByRole('checkbox', { name: '1:DECEASED (64 rows)' }).first().check();
  await setNumberOfGroups(page, '2');
  await expectAccessible(page);
  await run(page);
  await expect(verdict(page).getByRole('status')).toHaveText(/Distinct groups|Reproducible strata/);
  await expectAccessible(page);

  await button(page, 'Export').last().click();
  const model = await exportFile(app, /^Model/, 'model.json');
  await button(page, 'Home').click();
  await page.locator('input[type=file]').setInputFiles(model);
  await openFile(app, 'Data matrix', writeCohort({ name: 'new', seed: 2, samples: 30 }).matrix);
  await button(page, 'Apply the model').click();
  await expect(finding(page)).toContainText(/30 new .*15 in .*15 in/);
  await expect(tab(page, 'Export')).toBeVisible();
});

test('sample groups: enrichment, and the groups reused as a column', async ({ app, page }) => {
  await button(page, 'Switch between light and dark').click();
  await start(page, 'Group and map samples');
  await openFile(app, 'Data matrix', writeCohort().matrix);
  await goToMethod(page);
  await setNumberOfGroups(page, '2');
  await skipChecks(page);
  await run(page);
  await expect(verdict(page).getByRole('status')).toHaveText('Not checked');

  await chooseFromMenu(page, 'Interpret', 'Gene-set enrichment');
  await page.getByRole('radio', { name: /My own gene sets/ }).check();
  await app.chooseFile(() => button(page, 'Choose a file…').click(), writeGeneSets());
  await expectAccessible(page);
  await button(page, 'Add to the result').click();
  await expect(page.getByRole('cell', { name: 'RAISED' }).first()).toBeVisible();

  await chooseFromMenu(page, 'Edit', 'Save the groups as a column');
  await answer(page, 'Name', 'earlier_group');
  await button(page, 'Home').click();
  await start(page, 'Biclusters');
  await chooseFromMenu(page, /^Use this project/, 'cohort.csv');
  await page.getByRole('checkbox', { name: 'earlier_group' }).check();
  await button(page, 'Next').click();
  await expect(page.getByRole('row', { name: /^earlier_group/ })).toContainText('(40)');
});

test('the bundled example runs, can be cancelled, and keeps its settings', async ({ page }) => {
  await start(page, 'Biclusters', 'Try an example');
  await goToMethod(page);
  await button(page, 'Advanced settings').click();
  await page.getByRole('textbox', { name: 'Random starts' }).fill('many');
  await expect(page.getByText(/Type a whole number/)).toBeVisible();
  await expect(button(page, 'Run the analysis')).toBeDisabled();
  await page.getByRole('textbox', { name: 'Random starts' }).fill('5000');
  await button(page, 'Run the analysis').click();
  await expect(heading(page, 'Running the analysis')).toBeVisible();

  await button(page, 'Help').click();
  await page.getByRole('searchbox').fill('entropy');
  await expect(page.getByRole('heading', { name: 'Entropy', exact: true })).toBeVisible();
  await button(page, 'Close').click();

  await button(page, 'Cancel').click();
  await expect(heading(page, 'The analysis was cancelled')).toBeVisible();
  await button(page, 'Change the settings').click();
  await button(page, 'Advanced settings').click();
  await expect(page.getByRole('textbox', { name: 'Random starts' })).toHaveValue('5000');
});
