import { listed } from '../../../data/text';
import type { Finding } from './parts';
import type { ComparisonOptions } from './options';

const SOURCES = {
  proportional:
    'Grambsch PM, Therneau TM (1994). Proportional hazards tests and diagnostics based on weighted residuals. Biometrika 81:515–526.',
  firth:
    'Heinze G, Schemper M (2001). A solution to the problem of monotone likelihood in Cox regression. Biometrics 57:114–119.',
  gray: 'Gray RJ (1988). A class of K-sample tests for comparing the cumulative incidence of a competing risk. Annals of Statistics 16:1141–1154.',
  fineGray:
    'Fine JP, Gray RJ (1999). A proportional hazards model for the subdistribution of a competing risk. Journal of the American Statistical Association 94:496–509.',
};

/** For a paper's Methods section: only what gave a number. */
export function describeMethods(
  findings: Finding[],
  options: ComparisonOptions,
  areHeldOut = false,
): { methods: string; references: string[] } {
  const gave = (measure: string) => findings.some((one) => one.measure.toLowerCase() === measure);
  const sentences: [boolean, string, string?][] = [
    [
      areHeldOut,
      'The outcome was compared between held-out labels, each from a model that had not seen the patient.',
    ],
    [
      gave('median follow-up'),
      'Median follow-up was estimated by the reverse Kaplan–Meier method.',
    ],
    [gave('log-rank test'), 'Kaplan–Meier curves were compared by the log-rank test.'],
    [gave('gray test'), 'Cumulative incidence was compared by Gray’s test.', SOURCES.gray],
    [
      gave('hazard ratio'),
      `${options.competing.length > 0 ? 'Cause-specific hazard' : 'Hazard'} ratios came from Cox regression, with Efron’s rule for ties.`,
    ],
    [
      gave('subdistribution hazard ratio'),
      'Subdistribution hazard ratios came from Fine–Gray regression.',
      SOURCES.fineGray,
    ],
    [gave('odds ratio'), 'Odds ratios came from logistic regression.'],
    [gave('difference'), 'Differences in the mean came from linear regression.'],
    [
      findings.some(({ model }) => model === 'adjusted'),
      `Models were fitted alone and, in complete cases, adjusted for ${listed(options.adjust, 50)}.`,
    ],
    [
      findings.some(({ isFirth }) => isFirth),
      `Where an estimate was infinite, Firth’s penalised likelihood was used, with profile intervals${gave('hazard ratio') ? ' and Breslow’s rule' : ''}.`,
      gave('hazard ratio') ? SOURCES.firth : undefined,
    ],
    [
      gave('proportional hazards test'),
      'Proportional hazards were checked by Grambsch and Therneau’s test.',
      SOURCES.proportional,
    ],
    [
      gave('interaction test'),
      `The interaction of the groups with ${options.treatment} was tested by comparing the models with and without it.`,
    ],
  ];
  const used = sentences.filter(([applies]) => applies);
  return {
    methods: used.map(([, sentence]) => sentence).join(' '),
    references: used.flatMap(([, , source]) => source ?? []),
  };
}
