import { paragraph, type Block } from '../../../analysis/sections';
import { covariateGapWarnings } from '../../../data/follow-up-times';
import { counted, listed, statePValue } from '../../../data/text';
import { testProportionalHazards } from '../../../models/survival/proportional';
import { indices } from '../../../numeric/vector';
import { cellOf, decimalColumn } from '../../cells';
import { asFollowUp } from '../../outcomes';
import { effectRow, effectsPart, howToRead, warningsOf } from './effect-blocks';
import { joinParts, type Compared, type Part } from './parts';
import { columnTerm, fitTerms, groupsIn, groupTerm, MODEL_KINDS, sizeOf } from './terms';
import type { FittedTerms, ModelKind, Term } from './terms';

const SIGNIFICANT = 0.05;

const askedFor = (compared: Compared): Term[] =>
  [...new Set(compared.options.adjust)].map((name) => columnTerm(compared, name));

export const covariatesOf = (compared: Compared): Term[] =>
  askedFor(compared).filter(({ contrasts }) => contrasts.length > 0);

export const namesOf = (terms: Term[]): string =>
  listed(
    terms.map(({ name }) => `"${name}"`),
    30,
  );

/** Covariates that cannot be used, or that cost subjects. */
export function covariateWarnings(compared: Compared): Block[] {
  const { outcome, table } = compared;
  const used = covariatesOf(compared);
  const everyone = indices(outcome.values.length);
  const lacks =
    (at: number) =>
    ({ contrasts }: Term) =>
      Number.isNaN(contrasts[0].values[at]);
  const incomplete = everyone.filter((at) => used.some(lacks(at)));
  const withGaps = used.filter((term) => incomplete.some((at) => lacks(at)(term)));
  const saved = used.filter((term) =>
    table?.columns.some(({ name, isSavedGroups }) => isSavedGroups && name === term.name),
  );
  return [
    ...askedFor(compared)
      .filter(({ contrasts }) => contrasts.length === 0)
      .map(({ name }) => `Not adjusted for "${name}", which does not vary among these subjects.`),
    incomplete.length > 0 &&
      `Adjusting leaves out ${counted(incomplete.length, 'subject')} with a gap in ${namesOf(withGaps)}.`,
    ...(table && outcome.kind === 'survival'
      ? covariateGapWarnings(
          table,
          withGaps.map(({ name }) => name),
          outcome.events,
          everyone,
        )
      : []),
    saved.length > 0 &&
      `${namesOf(saved)} came from an earlier analysis. If that saw this outcome, no model that holds it is valid.`,
  ].flatMap((text) => (text ? [paragraph(text, 'warning')] : []));
}

function proportionalPart(
  id: string,
  model: string,
  fit: FittedTerms,
  terms: Term[],
): Partial<Part> {
  if (!fit.regression) return {};
  const sets = terms
    .map((term) => ({ term: term.name, columns: fit.columnsOf(term) }))
    .filter(({ columns }) => columns.length > 0);
  if (sets.length > 1)
    sets.push({ term: 'All terms together', columns: indices(fit.design.columns) });
  const tests = testProportionalHazards(
    asFollowUp(fit.outcome),
    fit.design,
    sets.map(({ columns }) => columns),
  );
  if (!tests) {
    return {
      blocks: [
        paragraph(
          'Proportional hazards cannot be checked where an estimate would be infinite.',
          'note',
        ),
      ],
    };
  }
  const rows = tests.map((test, at) => ({ ...test, term: sets[at].term }));
  const doubted = rows
    .filter(({ p }) => p < SIGNIFICANT)
    .map(({ term, p }) => `"${term}" (${statePValue(p)})`);
  const table: Block = {
    type: 'table',
    id: `${id}-proportional`,
    title: 'Are the hazards proportional?',
    columns: [
      { title: 'Term' },
      decimalColumn('χ²'),
      { title: 'Degrees of freedom', format: 'integer' },
      { title: 'p', format: 'p' },
    ],
    rows: rows.map(({ term, statistic, degrees, p }) => [
      term,
      cellOf(statistic),
      degrees,
      cellOf(p),
    ]),
    footnotes: [
      `Grambsch and Therneau’s test in the ${model === 'adjusted' ? 'adjusted model' : 'model of the groups alone'}. A small p means that a hazard ratio changes with time; a large one does not prove that it is constant.`,
    ],
  };
  const warning = `The hazards may not be proportional for ${listed(doubted, 30)}. Read such a hazard ratio as an average over the follow-up, and rely on the curves for any one time.`;
  return {
    blocks: [table, ...(doubted.length > 0 ? [paragraph(warning, 'warning')] : [])],
    findings: rows.map(({ term, p }) => ({ measure: 'proportional hazards test', model, term, p })),
  };
}

/** Each term alone, and all of them in one model. */
export function modelsPart(compared: Compared, kind = MODEL_KINDS[compared.outcome.kind]): Part {
  const { outcome } = compared;
  const [groups, covariates] = [groupTerm(compared), covariatesOf(compared)];
  const terms = [groups, ...covariates];
  const alone = terms.map((term) => {
    const name = `the ${kind.name} model of ${term === groups ? 'the groups' : `"${term.name}"`} alone`;
    return fitTerms(kind, name, outcome, [term]);
  });
  const adjusted =
    covariates.length > 0
      ? [fitTerms(kind, `the adjusted ${kind.name} model`, outcome, terms)]
      : [];
  const ofGroups = [alone[0], ...adjusted].map((fit, at) => ({
    fit,
    model: at === 0 ? 'alone' : 'adjusted',
    p: fit.test(groups),
  }));
  const tested = ofGroups.filter(({ p }) => !Number.isNaN(p));
  const id = `${compared.id}-${kind === MODEL_KINDS.subdistribution ? 'fine-gray' : outcome.kind === 'survival' ? 'hazards' : 'effects'}`;
  const effects = effectsPart({
    id,
    title: `${kind.measure}s`,
    kind,
    models: ['Alone', ...adjusted.map(() => 'Adjusted')],
    rows: terms.flatMap(({ contrasts }, at) =>
      contrasts.map((one) => effectRow(one, [alone[at], ...adjusted])),
    ),
    footnotes: [
      `From ${kind.name} regression. ${howToRead(kind, outcome)}`,
      ...adjusted.map(
        () =>
          'The first estimate is of each term alone, in all who have a value for it. The adjusted one is from one model of every term.',
      ),
      ...tested.map(
        ({ fit, model, p }) =>
          `The groups as a whole, ${model}: ${statePValue(p)} (${kind.test} test; ${sizeOf(fit)}).`,
      ),
    ],
  });
  const { fit, model } = ofGroups[ofGroups.length - 1];
  return joinParts(
    { blocks: warningsOf([...alone, ...adjusted]) },
    effects,
    {
      findings: tested.map(({ fit, model, p }) => ({
        ...{
          measure: `${kind.name} ${kind.test} test`.replace('–', '-'),
          model,
          term: groups.name,
          p,
        },
        subjects: fit.design.rows,
      })),
    },
    kind === MODEL_KINDS.survival ? proportionalPart(compared.id, model, fit, terms) : {},
  );
}

/** The treatment's contrasts among the members of one group. */
function within(compared: Compared, treatment: Term, group: number): Term {
  const contrasts = treatment.contrasts.map(({ label, values }) => ({
    label: `${label}, in ${compared.groupName(group)}`,
    values: values.map((value, at) => value * +(compared.labels[at] === group)),
  }));
  return { name: treatment.name, contrasts };
}

/** The same model twice: with an effect for each group, and with a common effect and departures from it. */
export function fitInteraction(
  compared: Compared,
  kind: ModelKind,
  treatment: Term,
): { fit: FittedTerms; byGroup: Term[]; covariates: Term[]; p: number } {
  const covariates = covariatesOf(compared).filter(({ name }) => name !== treatment.name);
  const main = [groupTerm(compared), ...covariates];
  const byGroup = groupsIn(compared).map((group) => within(compared, treatment, group));
  const departures = {
    name: treatment.name,
    contrasts: byGroup.slice(1).flatMap(({ contrasts }) => contrasts),
  };
  const name = `the ${kind.name} model of the interaction`;
  const fit = fitTerms(kind, name, compared.outcome, [...main, ...byGroup]);
  const p = fitTerms(kind, name, compared.outcome, [...main, treatment, departures]).test(
    departures,
  );
  return { fit, byGroup, covariates, p };
}

export const NOT_RANDOMISED =
  'Unless the treatment was given at random, this may reflect who was chosen for it.';

export function interactionPart(compared: Compared): Partial<Part> {
  const { outcome, options } = compared;
  if (options.treatment === null) return {};
  const treatment = columnTerm(compared, options.treatment);
  const untested = (why: string) =>
    paragraph(`The interaction with "${treatment.name}" cannot be tested: ${why}.`, 'warning');
  if (treatment.contrasts.length === 0)
    return { blocks: [untested('it does not vary among these subjects')] };
  const kind = MODEL_KINDS[outcome.kind];
  const { fit, byGroup, covariates, p } = fitInteraction(compared, kind, treatment);
  const test = `Does the effect of "${treatment.name}" differ between the groups? Interaction: ${statePValue(p)} (${kind.test} test; ${sizeOf(fit)}).`;
  const effects = effectsPart({
    id: `${compared.id}-treatment`,
    title: `The effect of ${treatment.name} in each group`,
    kind,
    models: ['Interaction'],
    rows: byGroup.flatMap(({ contrasts }) => contrasts.map((one) => effectRow(one, [fit]))),
    footnotes: [
      `From one ${kind.name} model of the groups, the treatment and their interaction${covariates.length > 0 ? `, adjusted for ${namesOf(covariates)}` : ''}. ${howToRead(kind, outcome)}`,
      `Only the test of interaction says whether the effects differ: a small p in one group and a large one in another does not. ${NOT_RANDOMISED}`,
    ],
  });
  const isTested = !Number.isNaN(p);
  return joinParts(
    {
      blocks: [
        isTested
          ? paragraph(test)
          : untested('too few groups have enough data on more than one treatment'),
        ...warningsOf([fit]),
      ],
    },
    effects,
    {
      findings: isTested
        ? [
            {
              measure: 'interaction test',
              model: 'interaction',
              term: treatment.name,
              p,
              subjects: fit.design.rows,
            },
          ]
        : [],
    },
  );
}
