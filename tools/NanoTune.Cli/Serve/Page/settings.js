// Every setting of the firmware's table, in groups, and whether they are stored.
import { control, element, find, isNews, onSubmit, setText } from './dom.js';
import { Field, apply } from './field.js';
import { command, refusalIn } from './server.js';
import { offerImport } from './settings-file.js';
import { currentView } from './views.js';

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
const REPLY_MS = 10000;
const TWO_LOOPS_ONLY = /^(pairing|button|trip\.scope|cascade|cross\..*)$/;

const list = find('#settings-list');
const filter = control('#settings-filter');
/** @type {Field[]} */
let fields = [];
/** @type {Record<string, string>} */
let present = {};
let replyTimer = 0;

/** @param {string} text */
function tell(text, isRefusal = false) {
  setText(find('#settings-reply'), text);
  find('#settings-reply').classList.toggle('refused', isRefusal);
  clearTimeout(replyTimer);
  if (text && !isRefusal) replyTimer = setTimeout(() => tell(''), REPLY_MS);
}

function search() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean).map(word => word.replace(/^[12n]\./, ''));
  for (const group of list.querySelectorAll('details')) {
    const rows = [...group.querySelectorAll('div.setting')];
    const isMatch = (/** @type {Element} */ row) =>
      words.every(word => `${group.dataset.name} ${find('div', row).textContent}`.toLowerCase().includes(word));
    rows.forEach(row => row.toggleAttribute('hidden', !isMatch(row)));
    group.hidden = !rows.some(isMatch);
    group.open = words.length > 0 || group.querySelector('.edited') !== null;
  }

  find('#settings-none').hidden = list.querySelector('details:not([hidden])') !== null;
}

find('#save').onclick = () => command('save');
filter.addEventListener('keydown', event => event.key === 'Enter' && event.preventDefault());
filter.oninput = search;
offerImport(() => present, tell);
onSubmit(find('#settings-form'), async () => {
  const names = fields.filter(field => field.edited).map(field => field.input.ariaLabel);
  const refusal = refusalIn(await apply(fields));
  tell(refusal || (names.length ? `Changed: ${names.join('; ')}.` : 'Nothing was edited.'), Boolean(refusal));
});

/** @param {Field[]} row */
function rowOf(row) {
  const { label, name, help } = row[0].setting;
  const about = element(
    'div', {}, element('strong', {}, label), ' ', element('code', {}, name), element('p', { className: 'quiet' }, `${help}.`));
  return element('div', { className: 'setting' }, about, ...row.map(field => field.label));
}

/** One row for each name, with a field for each loop that the device has. @param {Device} device @param {Setting[]} table */
function build(device, table) {
  const loops = device.status.loops.length;
  const offered = table.filter(({ key, loop, name }) =>
    key in device.settings && loop <= loops && (loops > 1 || !TWO_LOOPS_ONLY.test(name)));
  /** @type {Map<string, Map<string, Field[]>>} */
  const groups = new Map();
  for (const setting of offered.sort((a, b) => a.place - b.place)) {
    const loop = setting.loop && loops > 1 ? `loop ${setting.loop}` : '';
    const field = new Field(setting, loop, 4);
    field.showsRange = true;
    field.withhold(loops > 1 ? [] : setting.pairChoices);
    field.input.ariaLabel = [setting.label, loop].filter(Boolean).join(', ');
    const rows = groups.get(setting.group) ?? new Map();
    groups.set(setting.group, rows.set(setting.name, [...rows.get(setting.name) ?? [], field]));
  }

  fields = [...groups.values()].flatMap(rows => [...rows.values()].flat());
  list.replaceChildren(...[...groups].map(([name, rows]) => {
    const contents = [...new Set([...rows.values()]
      .map(row => row[0].setting.label.replace(/^Point \d: /, '').replace(/^./, first => first.toLowerCase())))].join(' · ');
    const summary = element(
      'summary', {}, element('strong', {}, name), element('span', { className: 'quiet', ariaHidden: 'true' }, contents));
    const group = element('details', {}, summary, ...[...rows.values()].map(rowOf));
    group.dataset.name = name;
    return group;
  }));
  search();
}

/** @param {Device} device @param {Setting[]} table @param {boolean} live @param {boolean} isVirtual */
export function showSettings(device, table, live, isVirtual) {
  const { board, scan, settings, loops } = device.status;
  present = device.settings;
  setText(find('#stored'), !live ? '' : isVirtual ? NO_STORAGE : Object.hasOwn(STORAGE, settings) ? STORAGE[settings] : settings);
  find('#save').hidden = isVirtual;
  find('#save').classList.toggle('primary', settings === 'changed');
  setText(find('#scan'), !live ? '' : `Board ${board}. A scan every ${device.settings.period} s${scan.worst ? `, taking at most ${scan.worst / 1000} ms` : ''}${scan.missed ? `; ${scan.missed} missed` : ''}.`);
  if (currentView() !== 'settings') {
    // An edit that was left behind must not be sent with a later one.
    fields.filter(field => field.edited).forEach(field => field.revert());
    return tell('');
  }

  if (isNews(list, loops.length)) build(device, table);
  for (const field of fields) {
    field.show(device, field.setting.name === 'setpoint' ? String(loops[field.setting.loop - 1].setpoint) : undefined);
    field.input.disabled = !live;
  }
}
