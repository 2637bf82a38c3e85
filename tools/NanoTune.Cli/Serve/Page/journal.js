// The recording and the events.
import { element, find, isNews, setPressed, setText } from './dom.js';
import { timeOfDay } from './figures.js';
import { announce, post } from './server.js';

find('#record').onclick = async () => announce(await post('recording', { on: find('#record').ariaPressed !== 'true' }));

/** @param {State} state */
export function showJournal({ recording, events }) {
  setPressed(find('#record'), Boolean(recording?.isOn));
  setText(find('#recording'), recording?.bytes
    ? `${recording.isOn ? 'Recording' : 'Recorded'} ${recording.rows.toLocaleString('en')} scans to ${recording.path}`
    : 'Recording writes every scan to a file.');
  find('#get-recording').hidden = !recording?.bytes;
  if (isNews(find('#events'), events)) {
    const items = events.map(({ time, text, isWarning }) => element('li', { className: isWarning ? 'warning' : '' }, element('span', {}, timeOfDay(time)), element('span', {}, text)));
    find('#events').replaceChildren(...items.reverse());
  }
}
