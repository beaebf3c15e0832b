import { families } from '@core/analysis/families';
import { matchingOptions } from '@core/data/load';
import { preparationOptions } from '@core/data/prepare';
import { readingOptions } from '@core/data/read';
import { comparedOptions, modelOptions } from '@core/evidence/meaning/by-group/options';
import { methods } from '@core/methods/registry';
import { flagOf, placeholderOf } from '@main/cli/flags';

const NOTICE = '<!-- Written by `npm run docs` from the declarations in the source. -->';

const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const bullets = (items) => items.map((item) => `- ${item}`).join('\n');
const page = (...parts) => `${[NOTICE, ...parts].flat().join('\n\n')}\n`;

function optionTable(specs) {
  const rows = Object.entries(specs).map(([name, spec]) => {
    const flag = `${flagOf(name)} ${placeholderOf(spec)}`.trim();
    const fallback = spec.type === 'boolean' ? (spec.default ? 'on' : 'off') : spec.default;
    return row([`\`${flag}\``, String(fallback ?? ''), `${spec.label}. ${spec.help}`]);
  });
  return [row(['Option', 'Default', 'Meaning']), row(['-', '-', '-']), ...rows].join('\n');
}

function methodEntry(method) {
  const canPredict = method.predict ? 'can' : 'cannot';
  const departures = method.departures.length > 0 ? bullets(method.departures) : null;
  return [
    `## ${method.title}: \`${method.id}\``,
    `${method.question} ${method.whenToUse}`,
    `It takes a ${method.shapes.join(' or a ')}, and ${canPredict} be applied to new data.`,
    ...(method.unitMatters ? [`The unit of the values matters. ${method.unitMatters}`] : []),
    optionTable(method.options),
    ...(departures ? ['Departures from the paper:', departures] : []),
    'References:',
    bullets(method.references),
  ];
}

/** The pages of docs/reference, by file name. */
export function referencePages() {
  const byFamily = families
    .map((family) => [family, methods.filter((method) => method.family === family.id)])
    .filter(([, members]) => members.length > 0);
  return {
    ...Object.fromEntries(
      byFamily.map(([family, members]) => [
        `${family.id}.md`,
        page(`# ${family.title}`, family.needs, members.flatMap(methodEntry)),
      ]),
    ),
    'outcome-options.md': page(
      '# Options of the outcome analysis',
      [
        '## The outcome',
        'With subtyping and trajectory methods, put `compare-` first in `run` and `predict`: `--compare-survival`.',
        optionTable(comparedOptions),
      ],
      ['## The models', optionTable(modelOptions)],
    ),
    'input-options.md': page(
      '# Reading, matching and preparation options',
      ['## Reading', optionTable(readingOptions)],
      ['## Matching', optionTable(matchingOptions)],
      ['## Preparation', optionTable(preparationOptions)],
    ),
  };
}
