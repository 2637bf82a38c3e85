// Requests to nanotune serve.
import { find, setText } from './dom.js';

const READ_PATIENCE_MS = 3000;
const TOAST_MS = 8000;

let toastTimer = 0;

/** @template T @param {string} path @returns {Promise<T>} */
export async function read(path, patience = READ_PATIENCE_MS) {
  const response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(patience) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

/** Gives the reply in the console's form. @param {string} path @param {object} body @returns {Promise<string>} */
export async function post(path, body) {
  try {
    const response = await fetch(`api/${path}`, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
    return response.ok ? (await response.json()).reply : `err http nanotune serve refused this (${response.statusText})`;
  } catch {
    return 'err link nanotune serve does not answer';
  } finally {
    dispatchEvent(new Event('outdated'));
  }
}

/** Empty for a reply of ok. @param {string} reply */
export const refusalIn = reply => reply.startsWith('ok') ? '' : `Refused: ${reply.split(' ').slice(2).join(' ')}`;

/** Shows a refusal for a while, and tells whether there was none. @param {string} reply */
export function announce(reply) {
  const toast = find('#toast');
  setText(toast, refusalIn(reply));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(toast, ''), TOAST_MS);
  return !refusalIn(reply);
}

/** Sends a console line, and tells whether the device took it. @param {string} line */
export const command = async line => announce(await post('command', { line }));
