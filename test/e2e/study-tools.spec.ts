import { expect, test } from './fixtures';
import { button, expectAccessible, finding, run, start, tab } from './screens';

async function openSimulation(page, tool) {
  await start(page, 'Study tools');
  await page.getByRole('radio', { name: tool }).click();
  await button(page, 'Next').click();
  await button(page, 'Try an example').click();
  await expect(page.getByText(/^Example: /)).toBeVisible();
  const current = page.getByRole('navigation', { name: 'Steps' }).locator('[aria-current]');
  while (!(await button(page, 'Run the analysis').isVisible())) {
    const step = await current.innerText();
    await button(page, 'Next').click();
    await expect(current).not.toHaveText(step, { useInnerText: true });
  }
  await expect(button(page, 'Run the analysis')).toBeEnabled();
}

test('a noisy biomarker: both odds ratios, and a warning about roots', async ({ page }) => {
  await openSimulation(page, 'Odds ratio of a noisy biomarker');
  await expectAccessible(page);
  await run(page);
  await expect(finding(page)).toContainText('after correction for measurement error');
  await expect(page.getByRole('columnheader', { name: 'Uncorrected odds ratio' })).toBeVisible();
  await expect(page.getByText(/roots of the conditional score were found/).first()).toBeVisible();
});

test('latent traits: items are picked trait by trait, and paths are drawn', async ({ page }) => {
  await openSimulation(page, 'Latent traits over study waves');
  const picker = (nth) =>
    page.getByRole('combobox', { name: `Items of the ${nth} predictor trait` });
  await expect(picker('third').last()).toBeVisible();
  await expect(picker('fourth')).toHaveCount(0);
  await button(page, 'Advanced settings').click();
  await page.getByRole('checkbox', { name: 'Compare with a single-level model' }).uncheck();
  await page.getByRole('textbox', { name: 'Draws per iteration' }).fill('8');
  await page.getByRole('textbox', { name: 'Draws for standard errors' }).fill('500');
  await run(page);
  await expect(finding(page)).toContainText('higher distress goes with higher craving');
  await expect(page.getByText('Path diagram: wave 2').first()).toBeVisible();
  await tab(page, 'Effects').click();
  await expect(page.getByRole('cell', { name: 'distress → craving, wave 1' })).toBeVisible();
});
