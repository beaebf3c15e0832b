import { shallowRef } from 'vue';
import type { Delivery } from '@main/host/api';
import { problemOf } from '../bridge';

export interface Toast {
  text: string;
  /** A failure stays until it is dismissed. */
  failed?: boolean;
  action?: { label: string; run: () => void };
}

export interface Question {
  title: string;
  text?: string;
  /** Asks for a line of text as well. */
  input?: { label: string; value: string };
  /** Besides Cancel. The last is the main one. */
  buttons: string[];
}

export interface Answer {
  button: string;
  text: string;
}

export const toast = shallowRef<Toast | null>(null);
export const question = shallowRef<(Question & { settle(answer: Answer | null): void }) | null>(
  null,
);

export function notify(message: Toast): void {
  toast.value = message;
}

export function announceDelivery(delivery: Delivery): void {
  if (delivery.status === 'saved') notify({ text: `Saved to ${delivery.location}` });
  if (delivery.status === 'download') notify({ text: `${delivery.name} is in your downloads.` });
}

/** Runs something that the analyst asked for. A failure is shown, and gives undefined. */
export async function attempt<Value>(action: () => Promise<Value>): Promise<Value | undefined> {
  try {
    return await action();
  } catch (error) {
    notify({ text: problemOf(error).message, failed: true });
    return undefined;
  }
}

/** Resolves to null when the analyst cancels. */
export function ask(asked: Question): Promise<Answer | null> {
  question.value?.settle(null);
  return new Promise((resolve) => {
    const settle = (answer: Answer | null) => {
      question.value = null;
      resolve(answer);
    };
    question.value = { ...asked, settle };
  });
}

export async function askForName(
  asked: Pick<Question, 'title' | 'text'>,
  current: string,
): Promise<string | undefined> {
  const input = { label: 'Name', value: current };
  return (await ask({ ...asked, input, buttons: ['Save'] }))?.text;
}
