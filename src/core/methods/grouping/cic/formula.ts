// Turns a typed formula into a function. It is parsed and interpreted, never run as code.
import { InputError } from '@core/data/errors';
import { listed } from '@core/data/text';
import jsep from 'jsep';

type Evaluate = (point: Float64Array) => number;

export interface Formula {
  dimensions: number;
  /** A condition gives 1 or 0. */
  evaluate: Evaluate;
}

const MOST_VARIABLES = 10;
const LONGEST = 2000;
const CONSTANTS = new Map([['pi', Math.PI]]);
const NAMED = ['abs', 'cos', 'exp', 'log', 'max', 'min', 'sin', 'sqrt', 'tan'] as const;
const TAKES_MANY = ['max', 'min'];
const OPERATORS: Record<string, ((left: number, right: number) => number) | undefined> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '**': (left, right) => left ** right,
  '<': (left, right) => condition(left < right, left, right),
  '<=': (left, right) => condition(left <= right, left, right),
  '>': (left, right) => condition(left > right, left, right),
  '>=': (left, right) => condition(left >= right, left, right),
  '&&': (left, right) => (left === 0 ? 0 : condition(right !== 0, left, right)),
  '||': (left, right) => (left > 0 ? 1 : condition(left !== 0 || right !== 0, left, right)),
};
const COMPARISONS = ['<', '<=', '>', '>='];

/** An undefined value must not pass for a false condition. */
const condition = (holds: boolean, left: number, right: number): number =>
  Number.isNaN(left) || Number.isNaN(right) ? NaN : +holds;

function refuse(problem: string): never {
  throw new InputError(
    'bad-formula',
    `The formula ${problem}. It may use numbers, pi, x1 to x${MOST_VARIABLES}, brackets, + - * / ^ < <= > >= && ||, and ${listed(NAMED, NAMED.length)}.`,
    { option: 'formula' },
  );
}

function parse(text: string): jsep.Expression {
  if (text.length > LONGEST) refuse(`is longer than ${LONGEST} characters`);
  // The parser binds a sign tighter than a power, and would read -x1^2 as (-x1)^2.
  const signed = text.replace(/(^|[(,+\-*<>=&|])(\s*)-/g, '$1$2(-1)*');
  if (/[/^]\s*-|\*\*\s*-/.test(text)) refuse('needs brackets round a negative power or divisor');
  try {
    return jsep(signed.replaceAll('^', '**'));
  } catch {
    return refuse('could not be read');
  }
}

const isComparison = (node: jsep.Expression): boolean =>
  node.type === 'BinaryExpression' && COMPARISONS.includes(node.operator as string);

export function compileFormula(text: string): Formula {
  let dimensions = 0;

  function variable(name: string): Evaluate {
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return () => constant;
    const number = Number(/^x([1-9]\d*)$/.exec(name)?.[1]);
    if (!(number <= MOST_VARIABLES)) refuse(`has the unknown name "${name}"`);
    dimensions = Math.max(dimensions, number);
    return (point) => point[number - 1];
  }

  function operation(node: jsep.BinaryExpression): Evaluate {
    const apply = OPERATORS[node.operator] ?? refuse(`has the unknown sign "${node.operator}"`);
    if (isComparison(node) && isComparison(node.left)) refuse('needs && between two comparisons');
    const [left, right] = [compile(node.left), compile(node.right)];
    return (point) => apply(left(point), right(point));
  }

  function call({ callee, arguments: given }: jsep.CallExpression): Evaluate {
    const name = NAMED.find((known) => known === callee.name) ?? refuse('has an unknown function');
    if (given.length === 0 || (given.length > 1 && !TAKES_MANY.includes(name))) {
      refuse(`gives ${name} the wrong number of values`);
    }
    const apply: (...values: number[]) => number = Math[name];
    const parts = given.map(compile);
    return (point) => apply(...parts.map((part) => part(point)));
  }

  function compile(node: jsep.Expression): Evaluate {
    const { value } = node;
    if (node.type === 'Literal' && typeof value === 'number') return () => value;
    if (node.type === 'Identifier') return variable(node.name as string);
    if (node.type === 'BinaryExpression') return operation(node as jsep.BinaryExpression);
    if (node.type === 'CallExpression') return call(node as jsep.CallExpression);
    if (node.type !== 'UnaryExpression' || node.operator !== '-') refuse('could not be read');
    const inner = compile((node as jsep.UnaryExpression).argument);
    return (point) => -inner(point);
  }

  const evaluate = compile(parse(text));
  if (dimensions === 0) refuse('has no variable');
  return { dimensions, evaluate };
}
