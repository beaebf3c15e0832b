import { expect, test } from './fixtures';
import {
  button,
  expectAccessible,
  finding,
  goToMethod,
  openFile,
  skipChecks,
  start,
} from './screens';
import { writeCohort } from './study-files';

test('labelling: answer, take one back, and finish', async ({ app, page }) => {
  await start(page, 'Group and map samples');
  await openFile(app, 'Data matrix', writeCohort().matrix);
  await goToMethod(page);
  await page.getByRole('button', { name: /^More/ }).click();
  await page.getByRole('radio', { name: 'Label a few, classify the rest' }).check();
  await skipChecks(page);
  await button(page, 'Run the analysis').click();

  const panel = page.getByRole('region', { name: 'Labelling' });
  const question = (number) => panel.getByRole('heading', { name: `Question ${number}:` });
  async function label(number) {
    const sample = Number((await question(number).innerText()).match(/S(\d+)/)[1]);
    await panel
      .getByRole('textbox', { name: 'A new label' })
      .fill(sample % 2 ? '<b>Raised' : 'Level');
    await button(panel, 'Use this label').click();
    await expect(question(number + 1)).toBeVisible();
  }
  await label(1);
  await button(panel, 'Undo last answer').click();
  await label(1);
  await label(2);
  await expect(button(panel, '<b>Raised')).toBeEnabled();
  await expectAccessible(page);
  await button(panel, 'Finish now').click();
  await expect(finding(page)).toContainText('2 groups, of 40 and 40. From 2 answers');
});
