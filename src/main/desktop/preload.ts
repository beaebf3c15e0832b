import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge, HostEvent } from '../host/api';
import { CHANNELS } from './channels';

const bridge: Bridge = {
  call: (name, argument) => ipcRenderer.invoke(CHANNELS.call, name, argument),
  // Only a real dropped or chosen file has a path, so the page cannot name one of its own.
  addFile: (file) => ipcRenderer.invoke(CHANNELS.addFile, webUtils.getPathForFile(file)),
  pickFile: (kind) => ipcRenderer.invoke(CHANNELS.pickFile, kind),
  subscribe(listener) {
    ipcRenderer.on(CHANNELS.event, (_sender, event: HostEvent) => listener(event));
    void ipcRenderer.invoke(CHANNELS.subscribe);
  },
};

contextBridge.exposeInMainWorld('stratiscope', bridge);
