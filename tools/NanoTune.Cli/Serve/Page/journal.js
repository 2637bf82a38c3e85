// The recording, the events and the console.
import { clock, control, element, find, isNews, onSubmit, setPressed, setText } from './dom.js';
import { announce, post } from './server.js';

find('#record').onclick = async () => announce(await post('recording', { on: find('#record').ariaPressed !== 'true' }));
onSubmit(find('#console'), async () => {
  const reply = await post('command', { line: control('#line').value });
  setText(find('#reply'), reply);
  if (reply.startsWith('ok')) control('#line').value = '';
});

/** @param {State} state */
export function showJournal({ recording, events }) {
  setPressed(find('#record'), Boolean(recording?.isOn));
  setText(find('#recording'), recording?.bytes
    ? `${recording.isOn ? 'Recording' : 'Recorded'} ${recording.rows.toLocaleString('en')} scans to ${recording.path}`
    : 'Recording writes every scan to a file.');
  find('#get-recording').hidden = !recording?.bytes;
  if (isNews(find('#events'), events)) {
    const items = events.map(({ time, text, isWarning }) => element('li', { className: isWarning ? 'warning' : '' }, element('span', {}, clock(time)), element('span', {}, text)));
    find('#events').replaceChildren(...items.reverse());
  }
}
