// Which stretch of time the trends show: the latest, or one that the user has paused on or zoomed into.
import { element, find, isNews, setPressed, setText } from './dom.js';
import { read } from './server.js';
import { spanOf } from './span.js';
import { drawTrends } from './trend-chart.js';

/** @typedef {import('./trend-chart.js').Range} Range */

const WINDOWS = { '1 min': 60, '5 min': 300, '30 min': 1800, '4 h': 14400, 'All': Infinity };
const SHORTEST_WINDOW = 1;
const LEAST_DRAG_PIXELS = 8;

const box = find('#trend');
const chart = echarts.init(box);
let seconds = WINDOWS['5 min'];
let now = 0;
/** The stretch that stands still; null while the trends follow the device. @type {Range | null} */
let paused = null;
/** @type {{ pixel: number, range: Range } | null} */
let drag = null;
/** @type {TrendRow[]} */
let rows = [];
/** @type {Range} */
let shown = { from: 0, to: seconds };

/** @returns {Range} */
function wanted() {
  if (paused) return paused;
  if (seconds === Infinity) return { from: 0, to: Math.max(now, WINDOWS['1 min']) };
  return { from: Math.max(0, now - seconds), to: Math.max(now, seconds) };
}

/** @param {Range | null} range @param {number} length */
function look(range, length = seconds) {
  [paused, seconds] = [range, length];
  dispatchEvent(new Event('outdated'));
}

/** Scales the stretch in view, and moves it by a share of its length. @param {number} factor @param {number} shift */
function move(factor, shift) {
  const { from, to } = wanted();
  const length = Math.min(Math.max(SHORTEST_WINDOW, (to - from) * factor), Math.max(to - from, 2 * now));
  const start = Math.max(0, Math.min(now - length, (from + to - length) / 2 + shift * length));
  if (paused || shift) look({ from: start, to: start + length });
  else look(null, length);
}

/** @param {PointerEvent} event */
const timeAt = event => Math.min(shown.to, Math.max(shown.from, chart.convertFromPixel({ xAxisIndex: 0 }, event.clientX - box.getBoundingClientRect().left)));

const windows = Object.entries(WINDOWS).map(([name, length]) => ({ length, button: element('button', { onclick: () => look(null, length) }, name) }));
find('#windows').append(...windows.map(({ button }) => button));
find('#pause').onclick = () => look(paused ? null : shown);
find('#zoom-in').onclick = () => move(0.5, 0);
find('#zoom-out').onclick = () => move(2, 0);
box.ondblclick = () => look(null);
box.addEventListener('keydown', event => {
  if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') move(1, event.key === 'ArrowLeft' ? -0.25 : 0.25);
});
box.addEventListener('pointerdown', event => {
  drag = event.button === 0 && rows.length > 0 ? { pixel: event.clientX, range: { from: timeAt(event), to: timeAt(event) } } : null;
});
addEventListener('pointermove', event => {
  if (drag) drag.range.to = timeAt(event);
});
addEventListener('pointercancel', () => drag = null);
addEventListener('pointerup', event => {
  const ended = drag;
  drag = null;
  if (ended && Math.abs(event.clientX - ended.pixel) >= LEAST_DRAG_PIXELS) {
    const [from, to] = [ended.range.from, timeAt(event)].sort((a, b) => a - b);
    look({ from, to: Math.max(to, from + SHORTEST_WINDOW) });
  }
});
new ResizeObserver(() => chart.resize()).observe(box);

/** @param {State} state @param {Device} device */
export async function showTrends(state, device) {
  now = state.now;
  box.classList.toggle('pair', device.status.loops.length > 1);
  setPressed(find('#pause'), Boolean(paused));
  windows.forEach(({ length, button }) => setPressed(button, !paused && length === seconds));
  setText(find('#trend-hint'), paused ? 'Paused, while the loop runs on.' : 'Drag across the trend to zoom.');

  // The picture holds still under a drag.
  const range = drag ? shown : wanted();
  const query = `from=${range.from}&to=${range.to}`;
  find('#get-scans').setAttribute('href', `api/scans.csv?${query}`);
  find('#get-report').setAttribute('href', `api/report.html?${query}`);
  const scales = device.status.loops.map((_, index) => spanOf(device, index));
  if (!drag && isNews(box, [query, box.clientWidth, paused ? 0 : now, scales])) {
    rows = await read(`trend?${query}&columns=${Math.round(box.clientWidth * 1.5)}`);
    shown = range;
  }

  if (isNews(chart, [shown, rows.length, rows.at(-1), scales, state.events.at(-1), drag,
    box.clientWidth, box.clientHeight, getComputedStyle(box).color])) {
    drawTrends(chart, box, device, rows, shown, drag?.range ?? null, state.events);
  }
}
