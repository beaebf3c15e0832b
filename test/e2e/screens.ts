import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from './fixtures';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const heading = (page, name) => page.getByRole('heading', { level: 1, name });
export const tab = (page, name) => page.getByRole('tab', { name });
export const verdict = (page) => page.getByRole('region', { name: 'Verdict' });
export const finding = (page) => page.getByRole('region', { name: 'Finding' });

export async function expectAccessible(page) {
  // The legacy mode opens no second window, which Electron cannot do.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

export async function start(page, family, how = 'Start') {
  await button(page.getByRole('region', { name: family }), how).click();
}

export async function openFile(app, slot, path) {
  const choose = app.page
    .getByRole('region', { name: slot })
    .getByRole('button', { name: /Choose a file|Replace/ });
  await app.chooseFile(() => choose.click(), path);
  await expect(choose).toHaveText('Replace…');
}

/** Presses Next up to the Method step. `atEachStep` is called when a step has settled. */
export async function goToMethod(page, atEachStep = async () => {}) {
  const current = page.getByRole('navigation', { name: 'Steps' }).locator('[aria-current]');
  for (
    let step = await current.innerText();
    !step.includes('Method');
    step = await current.innerText()
  ) {
    await expect(button(page, 'Next')).toBeEnabled();
    await atEachStep(page);
    await button(page, 'Next').click();
    await expect(current).not.toHaveText(step, { useInnerText: true });
  }
  await expect(heading(page, 'Choose a method')).toBeFocused();
}

export async function pickColumn(page, label, column) {
  await page.getByRole('combobox', { name: label, exact: true }).last().fill(column);
  await page.getByRole('option', { name: column }).first().click();
}

export async function chooseFromMenu(page, menu, item) {
  await page.getByRole('button', { name: menu }).click();
  await page.getByRole('menuitem', { name: item }).click();
}

export async function setNumberOfGroups(page, text) {
  await page
    .getByRole('textbox', { name: /^Number of/ })
    .first()
    .fill(text);
}

export async function skipChecks(page) {
  await button(page, 'Advanced settings').click();
  await page.getByRole('checkbox', { name: 'Check how far to trust' }).uncheck();
}

export async function exportFile(app, offer, name) {
  const path = test.info().outputPath(name);
  await app.saveFile(() => app.page.getByRole('button', { name: offer }).click(), path);
  return path;
}

/** Fills in the one text field that matters in a dialog, and saves. */
export async function answer(page, label, text) {
  await page.getByRole('dialog').getByRole('textbox', { name: label }).fill(text);
  await button(page.getByRole('dialog'), 'Save').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
}

export async function run(page) {
  await button(page, 'Run the analysis').click();
  await expect(finding(page)).toBeVisible();
}
