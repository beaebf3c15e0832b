import { findLayout, layoutBelow } from '../layout';
import { readTable } from '../read-table';
import { headerWith, type Format } from './format';

/** As a raw export names them, and as one with labels does. */
const OWN_COLUMNS = [
  'redcap_event_name',
  'redcap_repeat_instrument',
  'redcap_data_access_group',
  'Repeat Instrument',
  'Data Access Group',
];

/**
 * Each row holds only the forms of its event, so many cells are empty and the questions may be
 * longer than the answers. Neither the header nor the shape is left to be guessed from that.
 */
export const redcap: Format = {
  id: 'redcap',
  description: 'REDCap export',
  recognises: ({ head: [first], request }) =>
    request.as !== 'matrix' &&
    (headerWith([first], [OWN_COLUMNS]) !== undefined || first.cells.includes('Complete?')),
  read({ context, grid, head }) {
    const isChosen = context.choices.headerRow !== null;
    const layout = isChosen ? findLayout(context, grid, head) : layoutBelow(head, head[0]);
    return { table: readTable(context, grid, { ...layout, withoutComments: true }) };
  },
};
