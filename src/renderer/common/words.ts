/** "1 sample", "1,200 samples". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString('en-GB')} ${count === 1 ? singular : plural}`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

/** Rounded coarsely, as it is only an estimate. */
export function timeLeft(seconds: number | null | undefined): string {
  if (seconds === null || seconds === undefined) return '';
  if (seconds < 8) return 'A few seconds left';
  if (seconds < 55) return `About ${5 * Math.round(seconds / 5)} seconds left`;
  if (seconds < 5400) return `About ${counted(Math.round(seconds / 60), 'minute')} left`;
  return `About ${counted(Math.round(seconds / 3600), 'hour')} left`;
}

/** For a phrase that goes on after a colon. */
export function uncapitalised(text: string): string {
  return text.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
}
