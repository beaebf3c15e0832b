// How every search over K is shown and told.
import { capitalised, counted } from '../../data/text';
import type { Layer } from '../figures';
import { paragraph, type Block, type Cell, type Section, type TableColumn } from '../sections';
import { type SearchDescription, type Trial, keptBy } from './description';
import { inSentence } from './warnings';

interface Shown {
  k: number;
  search: SearchDescription;
}

/** The ids of the section and its parts. They name exported files, so a method keeps its own. */
export interface SearchIds {
  section: string;
  figure: string;
  table: string;
}

const USUAL_IDS: SearchIds = { section: 'search', figure: 'choice-of-k', table: 'search-fits' };

/** The K that was sought for the fit shown, which may have shed groups since. */
function soughtFor({ k, search: { trials, chosen } }: Shown): number {
  return trials.some((trial) => trial.k === chosen && keptBy(trial) === k) ? chosen : k;
}

function curve({ noun, criterion, trials }: SearchDescription, shown: number, id: string): Block {
  const { name, alongside = [] } = criterion;
  const lines = [name, ...alongside].map((title, category): Layer => {
    const valueOf = ({ score, figures }: Trial) => Number(category ? figures?.[title] : score);
    const scored = trials.filter((trial) => Number.isFinite(valueOf(trial)));
    const [x, y] = [scored.map(({ k }) => k), scored.map(valueOf)];
    const legend = alongside.length > 0 && { name: title, colour: { category } };
    return { type: 'line', ...legend, x, y, markers: true };
  });
  return {
    type: 'figure',
    id,
    title: `Choosing the number of ${noun[1]}`,
    caption: `${criterion.name} for each number of ${noun[1]}; ${criterion.better} is better. The line marks the number shown.`,
    chart: {
      type: 'plot',
      x: { label: `Number of ${noun[1]}`, integer: true },
      y: { label: criterion.name },
      layers: [...lines, { type: 'reference', axis: 'x', at: shown }],
    },
  };
}

function noteOn({ k, kept, flaw, converged, starts }: Trial, search: SearchDescription): string {
  const notes = [
    k === search.chosen && search.trials.length > 1 && 'chosen',
    kept !== undefined && `ended with ${kept}`,
    flaw,
    !converged && 'did not converge',
    starts &&
      starts.compared > 1 &&
      `${starts.atBest} of ${counted(starts.compared, 'start')} reached it`,
    starts && starts.failed > 0 && `${counted(starts.failed, 'start')} failed`,
  ];
  return [...new Set(notes.filter(Boolean))].join('; ');
}

function table(search: SearchDescription, id: string): Block {
  const { noun, criterion, trials } = search;
  const titles = new Set(trials.flatMap(({ figures = {} }) => Object.keys(figures)));
  // Scores in the hundreds are told apart by their decimals, which three digits would hide.
  const isLarge = trials.some(({ score }) => Math.abs(score) >= 100);
  const fields: [TableColumn, (trial: Trial) => Cell | undefined][] = [
    [{ title: capitalised(noun[1]), format: 'integer' }, ({ k }) => k],
    [{ title: 'Parameters', format: 'integer' }, (trial) => trial.parameterCount],
    [{ title: 'Log-likelihood', format: 'number', decimals: 1 }, (trial) => trial.logLikelihood],
    [
      { title: criterion.name, format: 'number', ...(isLarge && { decimals: 1 }) },
      ({ score }) => (Number.isFinite(score) ? score : null),
    ],
    ...[...titles].map((title): (typeof fields)[number] => {
      const cells = trials.map(({ figures }) => figures?.[title]);
      const isWide = cells.some((cell) => typeof cell === 'number' && Math.abs(cell) >= 100);
      const column: TableColumn = cells.some((cell) => typeof cell === 'string')
        ? { title }
        : cells.every((cell) => Number.isInteger(cell ?? 0))
          ? { title, format: 'integer' }
          : { title, format: 'number', ...(isWide && { decimals: 1 }) };
      return [column, ({ figures }) => figures?.[title]];
    }),
    [
      { title: `Smallest ${noun[0]}`, format: 'integer' },
      ({ sizes }) => sizes && Math.min(...sizes),
    ],
    [{ title: 'Note' }, (trial) => noteOn(trial, search)],
  ];
  const filled = fields.filter(([, of]) => trials.some((trial) => (of(trial) ?? '') !== ''));
  return {
    type: 'table',
    id,
    title: `The ${trials.length > 1 ? 'fits compared' : 'fit'}`,
    columns: filled.map(([column]) => column),
    rows: trials.map((trial) => filled.map(([, of]) => of(trial) ?? null)),
    ...(criterion.note && { footnotes: [criterion.note] }),
  };
}

/** For a Methods paragraph. */
export function describeChoice(fit: Shown): string {
  const [k, search] = [soughtFor(fit), fit.search];
  const { noun, criterion, trials, chosen, rule } = search;
  if (trials.length < 2) return `Only the fit with ${counted(k, ...noun)} was considered.`;
  const range = `${trials[0].k} to ${trials[trials.length - 1].k} ${noun[1]}`;
  const flaws = [...new Set(trials.flatMap(({ flaw }) => flaw ?? []))];
  const isSound = trials.some(({ flaw }) => !flaw);
  const passing =
    flaws.length > 0 && isSound ? `, passing over any fit that ${flaws.join(' or ')}` : '';
  const overruled = chosen === k ? '' : `, and the analyst chose ${k}`;
  return `Fits with ${range} were compared by ${inSentence(criterion.name)}${passing}; ${chosen} was chosen as ${rule ?? 'the best'}${overruled}.`;
}

/**
 * The criterion against K, the table of fits, and then the method's own blocks. One of those that
 * has the figure's id takes its place.
 */
export function searchSection(
  fit: Shown,
  own: Block[] = [],
  kept: Partial<SearchIds> = {},
): Section {
  const { search } = fit;
  const ids = { ...USUAL_IDS, ...kept };
  const isCurve = (block: Block) => block.type === 'figure' && block.id === ids.figure;
  const compares = search.trials.length > 1;
  const figure = own.find(isCurve) ?? (compares && curve(search, soughtFor(fit), ids.figure));
  const blocks = [
    compares && paragraph(describeChoice(fit)),
    figure,
    table(search, ids.table),
    ...own.filter((block) => block !== figure),
  ].filter((block) => block !== false);
  return { id: ids.section, title: `Number of ${search.noun[1]}`, blocks };
}
