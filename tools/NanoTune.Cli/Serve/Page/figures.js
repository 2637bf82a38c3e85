// Numbers and times as people read them.

/** To significant digits, but never into the whole part. Null is a dash. @param {number | null | undefined} value */
export function figure(value, digits = 3) {
  if (value === null || value === undefined) return '—';
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole >= 3600) return `${Math.floor(whole / 3600)} h ${Math.floor(whole % 3600 / 60)} min`;
  return whole >= 100 ? `${Math.floor(whole / 60)} min ${whole % 60} s` : `${figure(seconds, 2)} s`;
}

let epoch = 0;

/** @param {number} milliseconds the time of day at 0 on the trend's clock, since 1970 */
export function setEpoch(milliseconds) {
  epoch = milliseconds;
}

/** What to add to a time on the trend's clock so that whole hours and days fall on round numbers. @param {number} time */
export const localShift = time => epoch / 1000 - 60 * new Date(epoch + 1000 * time).getTimezoneOffset();

/** @param {number} time on the trend's clock @param {number} step the seconds that must be told apart */
export function timeOfDay(time, step = 1) {
  const date = new Date(Math.round(epoch + 1000 * time));
  const text = date.toTimeString();
  if (step >= 60 && text.startsWith('00:00')) return date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' });
  return step >= 60 ? text.slice(0, 5) : text.slice(0, 8) + (step < 1 ? `.${Math.floor(date.getMilliseconds() / 100)}` : '');
}
