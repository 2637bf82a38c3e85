// Every setting of the firmware's table, and whether they are stored.
import { control, element, find, isNews, onSubmit, setText } from './dom.js';
import { Field, apply } from './field.js';
import { command, refusalIn } from './server.js';

/** @type {Record<string, string>} */
const STORAGE = {
  'not-stored': 'The settings are not stored yet.',
  'stored': 'The settings are stored.',
  'changed': 'Changes last until the next power cut, unless you save them.',
  'recovered': 'One stored copy was damaged. Check the settings, then save.',
  'lost': 'The stored settings were unreadable. Enter them again, then save.',
  'write-failed': 'The last save failed.',
};
const NO_STORAGE = 'A virtual rig keeps its settings until nanotune serve ends.';

const dialog = /** @type {HTMLDialogElement} */ (find('#settings'));
const filter = control('#settings-filter');
/** @type {Field[]} */
let fields = [];

/** @param {string} text */
function tell(text, isRefusal = false) {
  setText(find('#settings-reply'), text);
  find('#settings-reply').classList.toggle('refused', isRefusal);
}

find('#save').onclick = () => command('save');
find('#open-settings').onclick = () => dialog.showModal();
find('#settings-close').onclick = () => dialog.close();
dialog.onclose = () => {
  fields.forEach(field => field.revert());
  tell('');
};
filter.addEventListener('keydown', event => event.key === 'Enter' && event.preventDefault());
filter.oninput = () => {
  for (const row of dialog.querySelectorAll('div.setting')) {
    row.toggleAttribute('hidden', !find('div', row).textContent?.toLowerCase().includes(filter.value.trim().toLowerCase()));
  }
};
onSubmit(find('#settings-form'), async () => {
  const keys = fields.filter(field => field.edited).map(field => field.setting.key);
  const refusal = refusalIn(await apply(fields));
  tell(refusal || (keys.length ? `Changed ${keys.join(', ')}.` : 'Nothing was edited.'), Boolean(refusal));
});

/** One row for each name, with a field for each loop that the device has. @param {Device} device @param {Setting[]} table */
function build(device, table) {
  const loopOf = (/** @type {Setting} */ setting) => Number(/^(\d)\./.exec(setting.key)?.[1] ?? 0);
  const loops = device.status.loops.length;
  /** @type {Map<string, Field[]>} */
  const rows = new Map();
  for (const setting of table.filter(entry => entry.key in device.settings && loopOf(entry) <= loops)) {
    const name = setting.key.slice(loopOf(setting) ? 2 : 0);
    const field = new Field(setting, loopOf(setting) && loops > 1 ? `loop ${loopOf(setting)}` : '');
    field.input.ariaLabel = setting.key;
    rows.set(name, [...rows.get(name) ?? [], field]);
  }

  fields = [...rows.values()].flat();
  find('#settings-list').replaceChildren(...[...rows].map(([name, row]) => element(
    'div',
    { className: 'setting' },
    element('div', {}, element('strong', {}, name), ' ', element('p', { className: 'quiet' }, row[0].setting.help)),
    ...row.map(field => field.label))));
}

/** @param {Device} device @param {Setting[]} table @param {boolean} live @param {boolean} isVirtual */
export function showSettings(device, table, live, isVirtual) {
  const { board, scan, settings, loops } = device.status;
  setText(find('#stored'), !live ? '' : isVirtual ? NO_STORAGE : Object.hasOwn(STORAGE, settings) ? STORAGE[settings] : settings);
  find('#save').hidden = isVirtual;
  setText(find('#scan'), !live ? '' : `Board ${board}. A scan every ${device.settings.period} s${scan.worst ? `, taking at most ${scan.worst / 1000} ms` : ''}${scan.missed ? `; ${scan.missed} missed` : ''}.`);
  if (isNews(dialog, loops.length)) build(device, table);
  for (const field of fields) {
    const loop = /^(\d)\.setpoint$/.exec(field.setting.key);
    field.show(device, loop ? String(loops[Number(loop[1]) - 1].setpoint) : undefined);
    field.input.disabled = !live;
  }
}
