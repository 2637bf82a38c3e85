// Pouring water into a virtual rig by hand, with a ruler beside the tank.
import { element, setText } from './dom.js';
import { announce, post } from './server.js';
import { spanOf } from './span.js';

// In percent of span.
const JUG = 20;
const FULLEST = 80;

export const openDrain = () => post('pour', { level: null });

export function createPouring() {
  let [tank, level, isHeld] = [1, 0, false];

  /** @param {number} jugs */
  async function pour(jugs) {
    [level, isHeld] = [Math.min(FULLEST, Math.max(0, (Math.round(level / JUG) + jugs) * JUG)), true];
    announce(await post('pour', { tank, level }));
  }

  const ruler = element('p', { className: 'ruler' });
  const drain = element('button', { type: 'button', className: 'drain', onclick: openDrain }, 'Drain');
  const box = element('div', { className: 'pouring' }, element(
    'div',
    { className: 'segments', role: 'group', ariaLabel: 'Water' },
    element('button', { type: 'button', className: 'pour', onclick: () => pour(1) }, 'Pour in'),
    element('button', { type: 'button', onclick: () => pour(-1) }, 'Scoop out'),
    drain), ruler);

  /** @param {Device} device @param {Bench | null} bench @param {number} index the tank, from 0 */
  function show(device, bench, index) {
    box.hidden = !bench;
    if (!bench) return;
    const [span, percent] = [spanOf(device, index), bench.ruler[index] ?? 0];
    if (!(isHeld && bench.isHeld && tank === index + 1)) level = percent;
    [tank, isHeld] = [index + 1, bench.isHeld];
    drain.disabled = !isHeld;
    const reading = span.format(span.low + span.width * percent / 100);
    setText(ruler, `The ruler reads ${reading} ${span.unit}${isHeld ? ', outlet plugged' : ''}.`);
  }

  return { box, show };
}
