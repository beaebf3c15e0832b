import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { families } from '@core/analysis/families';
import type { Method } from '@core/analysis/method';
import type { Shape } from '@core/data/dataset';
import { matchingOptions } from '@core/data/load';
import type { OptionValues } from '@core/data/options';
import { outcomeOptions } from '@core/data/outcome';
import { preparationOptions } from '@core/data/prepare';
import { readingOptions } from '@core/data/read';
import { comparedOptions, comparisonOptions } from '@core/evidence/meaning/by-group/options';
import { unitOptions } from '@core/evidence/meaning/landmark';
import { methods } from '@core/methods/registry';
import { VERSION } from '../version';
import type { Catalogue, ExampleInfo } from './api';

/** An example.json, with the folder that holds it and its files. */
export interface Example extends ExampleInfo {
  folder: string;
  shape: Shape;
  data: string;
  clinical?: string;
  method?: string;
  options?: OptionValues;
  preparation?: OptionValues;
  /** No longer offered, but kept for the recipes and programs that name it. */
  retired?: boolean;
}

export function readExamples(resources: string): Example[] {
  const root = join(resources, 'examples');
  return readdirSync(root).map((id) => {
    const folder = join(root, id);
    return { ...JSON.parse(readFileSync(join(folder, 'example.json'), 'utf8')), id, folder };
  });
}

export function describeMethod(method: Method): Catalogue['methods'][number] {
  const { id, family, title, question, whenToUse, measured, rank, pattern } = method;
  const { references, departures, shapes, groupNoun, options, interview } = method;
  return {
    ...{ id, family, title, question, whenToUse, measured, rank, pattern },
    ...{ references, departures, shapes, groupNoun, options, interview },
    canPredict: method.predict !== undefined,
    hasPreview: method.preview !== undefined,
  };
}

/** Some method of this family takes an outcome, so that one which is only compared needs other flags. */
export function canBeGuided(family: string): boolean {
  return methods.some(
    (method) =>
      method.family === family &&
      Object.keys(comparedOptions).some((name) => name in method.options),
  );
}

export function buildCatalogue(resources: string, desktop: boolean): Catalogue {
  return {
    version: VERSION,
    desktop,
    families: families.filter((family) => methods.some((method) => method.family === family.id)),
    methods: methods.map(describeMethod),
    examples: readExamples(resources)
      .filter(({ retired }) => !retired)
      .map(({ id, family, title, description, credit }) => {
        return { id, family, title, description, credit };
      }),
    ...{ readingOptions, matchingOptions, preparationOptions, outcomeOptions, unitOptions },
    comparisonOptions,
  };
}
