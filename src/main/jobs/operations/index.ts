import {
  compareToFolder,
  enrichToFolder,
  nextConverted,
  predictToFolder,
  runToFolder,
  simulateToFolder,
  startConverting,
} from './command-line';
import { followAdvice } from './follow-advice';
import { addEnrichment, addSurvival, applyInProject, compareResults } from './project-extras';
import { exportToFile, openProject, saveProject, simulateIntoStore } from './project-files';
import {
  checkIntoStore,
  fitIntoStore,
  groupsAsColumn,
  viewHeatmap,
  viewResult,
  viewSubject,
} from './project-results';
import {
  adviseMethods,
  checkData,
  countCohort,
  previewAnalysis,
  previewPreparation,
  readFile,
} from './wizard';

/** All the work that the host and the command line hand to a worker. */
export const operations = {
  ...{ readFile, checkData, countCohort, previewPreparation, adviseMethods, previewAnalysis },
  ...{ fitIntoStore, checkIntoStore, viewResult, viewHeatmap, viewSubject, groupsAsColumn },
  ...{ addEnrichment, addSurvival, compareResults, applyInProject },
  ...{ compareToFolder, exportToFile, simulateIntoStore, saveProject, openProject },
  followAdvice,
  enrichToFolder,
  ...{ runToFolder, predictToFolder, simulateToFolder, startConverting, nextConverted },
};

export type Operations = typeof operations;
