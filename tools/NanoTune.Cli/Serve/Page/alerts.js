// What needs the user's attention, at the top of the page: a lost link, a stop, and faults and alarms with their remedies.
import { isCascade } from './cascade.js';
import { element, find, isNews } from './dom.js';
import { timeOfDay } from './figures.js';
import { command } from './server.js';

/** @typedef {{ title: string, text: string, isFault?: boolean, action?: { name: string, line: string } }} Alert */

/** @type {Record<string, string>} */
const ALARMS = { oscillating: 'It goes on controlling. Lower kp, undo the last change, or tune again; a sticking valve can also do it.' };

/** @param {State} state @returns {Alert[]} */
function alertsOf({ problem, device, now, recording, outputTest }) {
  if (problem || !device) {
    return [{ title: 'Not live.', text: `${problem} ${device ? `The last values are from ${timeOfDay(now)}. A device that has power goes on controlling. ` : ''}Trying again.` }];
  }

  const { loops, stopped, error } = device.status;
  return [
    ...loops.flatMap((loop, index) => !loop.fault ? [] : [{
      title: `Loop ${index + 1} has tripped (${loop.fault}).`,
      text: `${loop.cause}${loop.fault === 'exception' ? `: ${error}` : ''}. The output is at its safe value. ${loop.remedy}, then acknowledge.`,
      isFault: true,

      // Loops that trip together hold each other until both are acknowledged.
      action: { name: 'Acknowledge', line: device.settings['trip.scope'] === 'all' || isCascade(device) ? 'ack' : `ack ${index + 1}` },
    }]),
    ...loops.flatMap((loop, index) => (loop.alarms ?? []).map(alarm => Object.hasOwn(ALARMS, alarm)
      ? { title: `Loop ${index + 1} is ${alarm}.`, text: ALARMS[alarm] }
      : { title: `Loop ${index + 1} has an alarm (${alarm}).`, text: 'It goes on controlling.' })),
    ...outputTest?.state === 'running' ? [{ title: `Loop ${outputTest.loop}'s output is under test.`, text: 'The pump may run.' }] : [],
    ...stopped ? [{ title: 'Stopped.', text: 'Every output is at its safe value. Restarting returns to the modes from before.', action: { name: 'Restart', line: 'start' } }] : [],
    ...recording?.problem ? [{ title: 'Not recording.', text: recording.problem }] : [],
  ];
}

/** @param {State} state */
export function showAlerts(state) {
  const alerts = alertsOf(state);
  if (!isNews(find('#alerts'), alerts)) return;
  find('#alerts').replaceChildren(...alerts.map(({ title, text, isFault, action }) => element(
    'div',
    { className: isFault ? 'alert fault' : 'alert' },
    element('p', {}, element('strong', {}, title), ' ', text),
    ...action ? [element('button', { onclick: () => command(action.line) }, action.name)] : [])));
}
