export const CHANNELS = {
  call: 'stratiscope:call',
  addFile: 'stratiscope:add-file',
  pickFile: 'stratiscope:pick-file',
  subscribe: 'stratiscope:subscribe',
  event: 'stratiscope:event',
};
