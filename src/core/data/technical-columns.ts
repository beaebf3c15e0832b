// Which columns describe how the samples were handled, and not the patients.
import type { Dataset } from './dataset';
import { InputError } from './errors';
import { option } from './options';
import { listed } from './text';

export const technicalOptions = {
  technical: option.columns({
    label: 'Technical columns',
    help: 'Columns that describe how the samples were collected or processed, beyond those whose names say so, such as batch or site. A result that follows one is called an artefact.',
  }),
};

const LABELS =
  /^(batch(es)?|site|cent(re|er)|hospital|institution|plate|lane|run|chip|slide|flowcell|lab|laboratory|platform|operator|technician|kit|lot|instrument|scanner|machine|cohort|study|dataset)$/;
const AMOUNTS =
  /^(rin|scan|library|libsize|reads|sequencing|extraction|processing|hybridi[sz]ation)$/;
/** "tumour site", "germinal centre", "study arm" and "lab result" are about the patient. */
const OF_THE_PATIENT =
  /^(tumou?r|primary|anatomic(al)?|biopsy|tissue|body|disease|metasta\w+|relapse|lesion|extranodal|onset|germinal|arm|treatment|drug|result|value)$/;
const BEYOND_DOUBT = /^(batch(es)?|plate|lane|flowcell)$/;

/** What a column's name says: that it labels batches, that it measures their handling, or neither. */
export function technicalKindOf(name: string): 'label' | 'amount' | null {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/);
  const has = (pattern: RegExp) => words.some((word) => pattern.test(word));
  if (has(BEYOND_DOUBT) || (has(LABELS) && !has(OF_THE_PATIENT))) return 'label';
  return has(AMOUNTS) ? 'amount' : null;
}

export function requireTechnicalColumns(data: Dataset, marked: string[] = []): void {
  const tables = [data.shape === 'table' ? data.table : null, data.clinical];
  const names = tables.flatMap((table) => table?.columns.map(({ name }) => name) ?? []);
  const absent = marked.find((name) => !names.includes(name));
  if (absent === undefined) return;
  const known =
    names.length > 0
      ? `The columns are ${listed(
          names.map((name) => `"${name}"`),
          30,
        )}.`
      : 'There is no clinical table.';
  const message = `There is no column "${absent}" to mark as technical. ${known}`;
  throw new InputError('no-such-column', message, { option: 'technical' });
}
