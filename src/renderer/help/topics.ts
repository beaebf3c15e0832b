export const TOPICS: { title: string; paragraphs: string[] }[] = [
  {
    title: 'Getting started',
    paragraphs: [
      'On the Home screen, pick the question that you want answered. Every question has the same steps: open your data, check them, prepare them, choose a method, run it, read the result and export it.',
      'The defaults are chosen from your data, so it is sound to press Next throughout. Stratiscope stops to ask only what it must not guess, such as which status means that a patient died.',
      'To see a whole analysis before using your own data, choose “Try an example”.',
    ],
  },
  {
    title: 'Your files',
    paragraphs: [
      'A matrix has one row per feature (such as a gene) and one column per sample, or the other way round. A clinical table has one row per sample, with a column of the same sample ids. Samples are matched by id, never by position.',
      'A table of visits has one row per visit, with a patient, a time and a measurement. One row per patient with a column per visit (score_m0, score_m6) works too.',
      'CSV, text, Excel, SPSS, Stata, SAS, R, GEO series matrix, GCT, featureCounts, MaxQuant and cBioPortal files can be opened, zipped or not. Always look at the preview. If it is wrong, open “Change how this file is read”. Your files are never changed.',
    ],
  },
  {
    title: 'Reading the verdict',
    paragraphs: [
      'Every method returns groups, even from noise. So Stratiscope repeats the analysis on parts of your data, and compares it with data made to have no groups. Subtypes guided by an outcome are tested on patients who were held out of the fit.',
      'Four questions are answered. Reproducible: do the groups come back when part of the data is left out, and are they clearer than chance? Separate: is there a gap between them, or are they ranges of one continuum? Predictive: do they predict the outcome in held-out patients? Another cause: do they follow a batch, a site or the quality of the samples?',
      '“Distinct groups” passed all of these, and are still a finding in one cohort. “Reproducible strata” are useful ranges of a continuum, and must be described as such. “Probably an artefact” follows something technical. “Uncertain” is a lead and no more. With “Nothing reliable”, do not report the groups as real. “Wording and evidence” gives a sentence that you may use in a paper.',
      'Each number of groups has its own verdict: switch to it and press “Run the checks”. If you try many settings and report the best, the verdict will be too kind: say how many you tried.',
    ],
  },
  {
    title: 'Projects and saving',
    paragraphs: [
      'A project is one file that holds your data, every analysis with its result, and your notes. It opens on another computer without the original files. As it contains the data, share it only with those who may see them.',
      'If Stratiscope closes unexpectedly, your work is recovered the next time that it starts.',
      'To ask another question of the same files, start its wizard and choose “Use this project’s data”.',
      'Under Analyses you can rename, duplicate, delete and compare. A result is marked “Out of date” when its files or settings have changed since it was run.',
    ],
  },
  {
    title: 'Reports and new patients',
    paragraphs: [
      'The Export step saves the report as a web page, PDF or Word file, with a Methods paragraph that states the settings actually used. Each figure and table can also be saved from the Results step. Ids can be replaced by numbers throughout.',
      '“Apply to new patients” places another cohort in the groups that you found, without refitting. Export the model to do this later or elsewhere, with “Apply a saved model” on the Home screen.',
    ],
  },
  {
    title: 'Keyboard',
    paragraphs: [
      'Tab and Shift+Tab move between controls; the arrow keys move within a list of tabs, methods or biclusters. Escape closes a dialog or menu.',
      'Ctrl+S saves the project and Ctrl+O opens one (⌘ on a Mac). F1 opens this help.',
    ],
  },
];
