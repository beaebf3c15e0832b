import { reactive } from 'vue';
import type { HostApi } from '@main/host/api';
import { host } from '../bridge';
import { announceDelivery, attempt } from '../state/messages';
import { typedTextSent } from '../state/typing';

type Request = Parameters<HostApi['exportResult']>[0];
export type ExportSource = Request['source'];
export type Exportable = Request['what'];

/** Shared by every export, so that a figure saved by itself hides the same ids as the report. */
export const exportSettings = reactive({
  maskIds: false,
  paper: 'A4' as 'A4' | 'Letter',
  widthMm: 180,
  dpi: 300 as 300 | 600,
});

export async function exportFrom(source: ExportSource, what: Exportable): Promise<void> {
  const maskIds = exportSettings.maskIds || what.maskIds === true;
  await typedTextSent();
  const delivery = await attempt(() => host.exportResult({ source, what: { ...what, maskIds } }));
  if (delivery) announceDelivery(delivery);
}
