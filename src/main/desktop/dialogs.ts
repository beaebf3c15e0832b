import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import { app, dialog, type BrowserWindow } from 'electron';

const CLOSING_CHOICES = ['save', 'discard', 'cancel'] as const;

function documentsFolder(): string {
  try {
    return app.getPath('documents');
  } catch {
    // Windows cannot name it while it is redirected to a share that is out of reach.
    return homedir();
  }
}

/** Linux's dialogs add no extension. Nor is one added here if that would replace a file unasked. */
function withExtension(path: string, extension: string): string {
  const whole = `${path}.${extension}`;
  return path.toLowerCase().endsWith(`.${extension}`) || existsSync(whole) ? path : whole;
}

/** The system's dialogs, each opening where the last one ended. */
export class Dialogs {
  private folder = documentsFolder();

  constructor(private readonly window: BrowserWindow) {}

  async chooseFile(isProject: boolean): Promise<string | null> {
    const { canceled, filePaths } = await dialog.showOpenDialog(this.window, {
      defaultPath: this.folder,
      properties: ['openFile'],
      // Data files are recognised by their contents, whatever they are called.
      filters: isProject ? [{ name: 'Stratiscope projects', extensions: ['stratiscope'] }] : [],
    });
    return canceled ? null : this.remember(filePaths[0]);
  }

  async chooseSavePath(name: string): Promise<string | null> {
    const extension = extname(name).slice(1);
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath: join(this.folder, name),
      filters: [{ name: `.${extension} files`, extensions: [extension] }],
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return canceled ? null : this.remember(withExtension(filePath, extension));
  }

  async askAboutUnsaved(projectName: string): Promise<(typeof CLOSING_CHOICES)[number]> {
    const { response } = await dialog.showMessageBox(this.window, {
      type: 'question',
      message: `Save the changes to "${projectName}"?`,
      detail: 'Analyses that are still running will be stopped.',
      buttons: ['Save', "Don't Save", 'Cancel'],
      defaultId: CLOSING_CHOICES.indexOf('save'),
      cancelId: CLOSING_CHOICES.indexOf('cancel'),
    });
    return CLOSING_CHOICES[response];
  }

  private remember(path: string): string {
    this.folder = dirname(path);
    return path;
  }
}
