import { addFile } from '../bridge';
import { attempt, notify } from '../state/messages';
import { show, type ModelToApply } from '../state/navigation';
import { methodById } from '../state/store';

/** Far above any model, and low enough that a data file chosen by mistake is not loaded. */
const LARGEST_MODEL = 100e6;

type Header = Pick<ModelToApply, 'method' | 'options' | 'shape' | 'where'>;

/** Only enough to ask the right questions: the host checks the whole file when it is applied. */
async function headerOf(file: File): Promise<Header | null> {
  if (file.size > LARGEST_MODEL) return null;
  try {
    const { method, options, shape, where, model } = JSON.parse(await file.text());
    const isModel = model !== undefined && options && (shape === 'matrix' || shape === 'table');
    return isModel
      ? { method, options, shape, where: Array.isArray(where) ? where.map(String) : [] }
      : null;
  } catch {
    return null;
  }
}

export async function applySavedModel(file: File): Promise<void> {
  const header = await headerOf(file);
  if (!header || !methodById(header.method)?.canPredict) {
    const text = `${file.name} is not a model that this version can apply. A model is saved from the Export step.`;
    return notify({ text, failed: true });
  }
  const source = await attempt(() => addFile(file));
  if (source) show({ name: 'apply', model: { ...header, name: file.name, source } });
}
