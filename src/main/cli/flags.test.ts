import { matchingOptions } from '@core/data/load';
import { option } from '@core/data/options';
import { methods } from '@core/methods/registry';
import { Command } from 'commander';
import { expect, it } from 'vitest';
import { addRunCommand } from './analysis-commands';
import { addFlags, refuseRepeatedFlags } from './flags';

function parse(specs, ...words) {
  const command = new Command().exitOverride();
  const given = addFlags(command, specs, {});
  refuseRepeatedFlags(command);
  command.parse(words, { from: 'user' });
  return given();
}

const described = { label: 'It', help: 'Help.' };

it('reads ranges, lists, negative numbers and switches', () => {
  const specs = {
    k: option.range({ ...described, min: 1, max: 9 }),
    someColumns: option.columns(described),
    shift: option.number({ ...described, default: 0, min: -5, max: 5 }),
    refine: option.boolean({ ...described, default: true }),
  };
  expect(parse(specs)).toEqual({});
  expect(parse(specs, '--k', '3', '--shift', '-2', '--no-refine')).toEqual({
    k: [3, 3],
    shift: -2,
    refine: false,
  });
  expect(parse(specs, '--k', '1:5', '--some-columns', 'a\\,b,c', '--some-columns', 'd')).toEqual({
    k: [1, 5],
    someColumns: ['a,b', 'c', 'd'],
  });
  expect(() => parse(specs, '--k', '5:2')).toThrow(/rising range/);
  expect(() => parse(matchingOptions, '--match-ids', 'somehow')).toThrow(/one of/);
});

it.each(methods.map(({ id }) => id))('%s has no flag that means something else', (target) => {
  const program = new Command();
  addRunCommand(program, { installation: {}, command: 'run', target });
  const flags = program.commands[0].options.map(({ long }) => long);
  expect(new Set(flags).size).toBe(flags.length);
});

it.each([
  ['--data a --data b', '--data is given more than once'],
  ['--out=a --out b', '--out is given more than once'],
  ['--k 2 --k 3', '--k is given more than once'],
  ['--clinical-sheet a --clinical-sheet b', '--clinical-sheet is given more than once'],
  ['--scale --no-scale', '--scale and --no-scale contradict'],
])('refuses %s', (words, message) => {
  const program = new Command().exitOverride();
  addRunCommand(program, { installation: {}, command: 'run', target: 'kmeans' });
  refuseRepeatedFlags(program);
  expect(() => program.parse(['run', 'kmeans', ...words.split(' ')], { from: 'user' })).toThrow(
    message,
  );
});
