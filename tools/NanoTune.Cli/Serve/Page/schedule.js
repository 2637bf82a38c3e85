// Each loop's gain schedule, as a table that can be edited.
import { element, find, isNews, onSubmit, setText } from './dom.js';
import { Field, apply } from './field.js';
import { figure } from './figures.js';
import { announce } from './server.js';
import { spanOf } from './span.js';

const COLUMNS = ['at', 'kp', 'ti', 'td', 'ty'];
const POINTS = [1, 2, 3, 4];

/** @type {ReturnType<typeof createSchedule>[]} */
let schedules = [];

/** @param {number} index the loop, from 0 @param {Setting[]} table @param {boolean} isPair */
function createSchedule(index, table, isPair) {
  const fieldsOf = (/** @type {string} */ name) => table.filter(({ key }) => key === `${index + 1}.schedule.${name}`).map(setting => {
    const field = new Field(setting, setting.label, 4);
    field.input.ariaLabel = `${setting.label}${isPair ? `, loop ${index + 1}` : ''}`;
    return field;
  });
  const [count] = fieldsOf('points');
  const points = POINTS.map(point => COLUMNS.flatMap(column => fieldsOf(`${point}.${column}`)));
  const headings = COLUMNS.map(() => element('th', { scope: 'col' }));
  const present = COLUMNS.map(() => element('td'));
  const rows = points.map((fields, place) =>
    element('tr', {}, element('th', { scope: 'row' }, String(place + 1)), ...fields.map(field => element('td', {}, field.label))));
  const now = element('tr', { className: 'now' }, element('th', { scope: 'row' }, 'Now'), ...present);
  const grid = element('table', {}, element('tr', {}, element('th', { scope: 'col' }, 'Point'), ...headings), ...rows, now);
  const note = element('p', { className: 'quiet' });
  const button = element('button', { className: 'primary' }, 'Apply');
  const title = isPair ? [element('h3', {}, `Loop ${index + 1}`)] : [];
  const heading = element('div', { className: 'fields' }, count.label, button);
  const form = element('form', { className: 'schedule' }, ...title, heading, grid, note);
  const inUse = () => [count, ...points.slice(0, Number(count.input.value) || 0).flat()];
  onSubmit(form, async () => announce(await apply(inUse())));

  /** @param {Device} device @param {boolean} live */
  function show(device, live) {
    const [loop, span] = [device.status.loops[index], spanOf(device, index)];
    const isScheduled = Number(device.settings[count.setting.key]) > 0;
    for (const field of [count, ...points.flat()]) {
      field.show(device);
      field.input.disabled = !live || loop.state === 'tuning';
    }

    [`at, ${span.unit}`, 'kp, %/%', 'ti, s', 'td, s', 'ty, s'].forEach((text, column) => setText(headings[column], text));
    const measurement = loop.hasReading && loop.measurement !== null ? span.format(loop.measurement) : '—';
    [measurement, ...[loop.gains?.kp, loop.gains?.ti, loop.gains?.td, loop.gains?.ty].map(gain => figure(gain, 4))]
      .forEach((text, column) => setText(present[column], live ? text : '—'));
    rows.forEach((row, place) => row.toggleAttribute('hidden', !(place < Number(count.input.value))));
    grid.hidden = !(Number(count.input.value) > 0);
    now.hidden = !isScheduled;
    button.hidden = !inUse().some(field => field.edited);
    setText(note, isScheduled
      ? 'The gains follow the measurement between the points, and hold beyond the ends. 0 points ends the schedule.'
      : 'None: the gains are fixed. For a process that changes with the level, tune with 2 to 4 schedule points, or enter them here.');
  }

  return { form, show };
}

/** @param {Device} device @param {Setting[]} table @param {boolean} live */
export function showSchedules(device, table, live) {
  const { loops } = device.status;
  const isKnown = '1.schedule.points' in device.settings && table.some(({ key }) => key === '1.schedule.points');
  const card = /** @type {HTMLDetailsElement} */ (find('#schedules'));
  card.hidden = !isKnown;
  if (isNews(find('#schedule-list'), [isKnown, loops.length])) {
    schedules = isKnown ? loops.map((_, index) => createSchedule(index, table, loops.length > 1)) : [];
    find('#schedule-list').replaceChildren(...schedules.map(({ form }) => form));
  }

  const isAnyInUse = loops.some((_, index) => Number(device.settings[`${index + 1}.schedule.points`]) > 0);
  if (isNews(card, isAnyInUse)) card.open ||= isAnyInUse;
  schedules.forEach(schedule => schedule.show(device, live));
}
