import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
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
  pickColumn,
  run,
  setNumberOfGroups,
  skipChecks,
  start,
  tab,
} from './screens';
import { writeCohort, writeVisits } from './study-files';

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
  await runUnchecked(page, '1:3');
  const showK = (name) =>
    page
      .getByRole('group', { name: /^Number of/ })
      .getByRole('button', { name })
      .click();
  const rename = async (name) => {
    await chooseFromMenu(page, 'Edit', 'Rename and recolour');
    await page.getByLabel('Colour of group 1').fill('#aa0000');
    await answer(page, 'Name of group 1', name);
    await expect(finding(page)).toContainText(name);
  };
  await rename('Declining');
  await showK('3');
  await expect(finding(page)).not.toContainText('Declining');
  await rename('One of three');
  await showK('chosen');
  await expect(finding(page)).toContainText('Declining');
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

async function savedTo(page) {
  const toast = page.getByText(/^Saved to /);
  const location = (await toast.innerText()).replace('Saved to ', '');
  await button(page, 'Dismiss').click();
  return location;
}

const notesIn = (path) =>
  JSON.parse(strFromU8(unzipSync(readFileSync(path))['project.json'])).notes;

test('a save has the last keystroke, and spares a file that changed elsewhere', async ({
  app,
  page,
}) => {
  await button(page, 'Analyses (0)').click();
  const notes = page.getByRole('textbox', { name: 'Project notes' });
  await notes.pressSequentially('Typed just now');
  // Without taking the focus, as the menu and its shortcut do.
  await button(page, 'Save').dispatchEvent('click');
  const location = await savedTo(page);
  expect(notesIn(location)).toBe('Typed just now');

  writeFileSync(location, 'Saved by someone else');
  await notes.fill('Mine');
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toContainText('has changed since');
  const saveCopy = () => button(page, 'Save a copy').click();
  const onDesktop = test.info().project.name === 'electron';
  await (onDesktop ? app.saveFile(saveCopy, `${location}.copy.stratiscope`) : saveCopy());
  expect(notesIn(await savedTo(page))).toBe('Mine');
  expect(readFileSync(location, 'utf8')).toBe('Saved by someone else');
});

test('a result is out of date once its file is replaced', async ({ app, page }) => {
  await analyseVisits(app);
  await page
    .getByRole('navigation', { name: 'Steps' })
    .getByRole('button', { name: 'Data' })
    .click();
  const path = writeVisits();
  appendFileSync(path, 'P0,5,20,4.2,alive\n');
  await openFile(app, 'Data table', path);
  await button(page, 'Analyses (1)').click();
  await expect(page.getByText('Out of date')).toBeVisible();
  if (test.info().project.name === 'electron') return;
  await page.getByRole('button', { name: /^Open / }).click();
  await expect(finding(page)).toBeVisible();
  await button(page, 'That was a different file').click();
  await expect(page.getByText('Out of date')).toHaveCount(0);
});

test('left-out samples stay out when a sample sheet is added', async ({ app, page }) => {
  const { matrix, clinical } = writeCohort();
  const step = (name) =>
    page.getByRole('navigation', { name: 'Steps' }).getByRole('button', { name });
  await start(page, 'Group and map samples');
  await openFile(app, 'Data matrix', matrix);
  await button(page, 'Next').click();
  await button(page, 'Next').click();
  await button(page, 'All preparation steps').click();
  await pickColumn(page, 'Leave out samples', 'S17');
  await page.keyboard.press('Escape');
  await expect(page.getByText('Left out 1 of 80 samples')).toBeVisible();

  await step('Data').click();
  writeFileSync(clinical, readFileSync(clinical, 'utf8').replace(/^s/gm, 'S'));
  await openFile(app, 'Clinical table', clinical);
  await button(page, 'Next').click();
  await expect(page.getByText('Still left out: 1 sample')).toBeVisible();
  await button(page, 'Next').click();
  await expect(page.getByText('Left out 1 of 80 samples')).toBeVisible();
});
