// The screens decode the host's replies with the same code that encodes them.
export { unpack } from '../../analysis/pack';
