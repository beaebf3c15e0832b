// A strict stand-in for the `electron` module. It enforces the documented rules that the
// application relies on, throws on anything it does not know, and forks real processes.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';

/** What the scenario looks at and steers. */
export const world = {
  ready: false,
  schemes: [],
  protocols: new Map(),
  channels: new Map(),
  guards: {},
  windows: [],
  children: [],
  answers: [],
  menu: [],
  popup: [],
  hasQuit: false,
};

const strict = (name, members) =>
  new Proxy(members, {
    get(target, key) {
      assert(
        typeof key === 'symbol' || key in target,
        `${name}.${String(key)} is not in the stand-in`,
      );
      return target[key];
    },
  });

const afterReady =
  (work) =>
  (...values) => {
    assert(world.ready, 'This may be used only after the application is ready.');
    return work(...values);
  };

/** Messages are copies, and shared memory does not cross processes. */
export function crossing(message) {
  const check = (value) => {
    if (ArrayBuffer.isView(value)) assert(value.buffer instanceof ArrayBuffer, 'shared memory');
    else if (value && typeof value === 'object') Object.values(value).forEach(check);
  };
  check(message);
  return structuredClone(message);
}

const readiness = new EventEmitter();

export function becomeReady() {
  world.ready = true;
  readiness.emit('ready');
}

export const appEvents = new EventEmitter();

export const app = strict('app', {
  on: (name, listener) => appEvents.on(name, listener),
  whenReady: () => new Promise((resolve) => readiness.once('ready', resolve)),
  requestSingleInstanceLock: () => true,
  // As on Windows, when the folder is on a share that is out of reach.
  getPath: (name) => assert.fail(`Failed to get '${name}' path`),
  quit: () => (world.hasQuit = true),
  exit: (code) => process.exit(code),
});

export const nativeTheme = strict('nativeTheme', { shouldUseDarkColors: false });

export const protocol = strict('protocol', {
  registerSchemesAsPrivileged(schemes) {
    assert(!world.ready, 'Schemes must be registered before the application is ready.');
    world.schemes = schemes;
  },
  handle: afterReady((scheme, handler) => world.protocols.set(scheme, handler)),
});

const guard = (name) => afterReady((...values) => (world.guards[name] = values.at(-1)));

export const session = strict('session', {
  defaultSession: strict('defaultSession', {
    setPermissionRequestHandler: guard('permissionRequest'),
    setPermissionCheckHandler: guard('permissionCheck'),
    setSpellCheckerEnabled: guard('spellChecker'),
    setSpellCheckerLanguages: guard('spellCheckerLanguages'),
    webRequest: strict('webRequest', { onBeforeRequest: guard('request') }),
  }),
});

export const ipcMain = strict('ipcMain', {
  handle(channel, handler) {
    assert(!world.channels.has(channel), `${channel} has two handlers`);
    world.channels.set(channel, handler);
  },
});

export const Menu = strict('Menu', {
  buildFromTemplate: (template) =>
    Object.assign(template, { popup: () => (world.popup = template) }),
  setApplicationMenu: afterReady((menu) => (world.menu = menu)),
});

const answered = afterReady(async (window, options) => {
  assert(world.windows.includes(window), 'A dialog belongs to a window.');
  assert(options.defaultPath || options.buttons, 'A file dialog needs a default path.');
  assert(world.answers.length > 0, 'A dialog opened that was not expected.');
  return world.answers.shift();
});

export const dialog = strict('dialog', {
  showOpenDialog: answered,
  showSaveDialog: answered,
  showMessageBox: answered,
  showErrorBox: (title, message) => assert.fail(`${title}: ${message}`),
});

const PARENT_PORT = new URL('./parent-port.mjs', import.meta.url).href;

export const utilityProcess = strict('utilityProcess', {
  fork: afterReady((entry) => {
    const execArgv = ['--import', PARENT_PORT];
    const child = fork(entry, [], { execArgv, serialization: 'advanced' });
    const handle = Object.assign(new EventEmitter(), {
      pid: undefined,
      postMessage: (message) => child.send(crossing(message), () => undefined),
      kill: () => handle.pid !== undefined && child.kill(),
    });
    child.on('spawn', () => {
      handle.pid = child.pid;
      handle.emit('spawn');
    });
    child.on('message', (message) => handle.emit('message', message));
    child.on('exit', (code) => {
      handle.emit('exit', code);
      handle.pid = undefined;
    });
    world.children.push(child);
    return strict('UtilityProcess', handle);
  }),
});

/** Runs the preload as a sandbox does: as CommonJS that can require nothing but Electron. */
function runPreload(window, path) {
  const invoke = async (channel, ...values) => {
    const event = { sender: window.webContents, senderFrame: { url: window.url } };
    return crossing(await world.channels.get(channel)(event, ...crossing(values)));
  };
  const inRenderer = strict('electron', {
    contextBridge: { exposeInMainWorld: (name, api) => (window.page[name] = api) },
    ipcRenderer: { invoke, on: (channel, listener) => window.toPage.on(channel, listener) },
    webUtils: { getPathForFile: (file) => file.droppedFrom ?? '' },
  });
  compileFunction(readFileSync(path, 'utf8'), ['require'])((name) => {
    assert.equal(name, 'electron');
    return inRenderer;
  });
}

export class BrowserWindow extends EventEmitter {
  page = {};
  toPage = new EventEmitter();
  destroyed = false;
  loads = 1;
  webContents = Object.assign(new EventEmitter(), {
    send: (channel, message) => this.toPage.emit(channel, {}, crossing(message)),
    setWindowOpenHandler: guard('windowOpen'),
    reload: () => this.loads++,
  });

  constructor(options) {
    super();
    assert(world.ready, 'A window can open only after the application is ready.');
    this.options = options;
    world.windows.push(this);
  }

  async loadURL(url) {
    this.url = url;
    runPreload(this, this.options.webPreferences.preload);
  }

  isDestroyed = () => this.destroyed;

  isMinimized() {
    assert(!this.destroyed, 'Object has been destroyed');
    return false;
  }

  focus() {
    assert(!this.destroyed, 'Object has been destroyed');
    this.emit('focus');
  }

  destroy() {
    this.destroyed = true;
    appEvents.emit('window-all-closed');
  }
}
