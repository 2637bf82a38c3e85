// The tunes that the dashboard has seen, side by side.
import { element, find, isNews } from './dom.js';
import { duration, figure, timeOfDay } from './figures.js';
import { tryGains } from './what-if.js';

/** @param {Tune} tune @param {boolean} isPair */
function rowOf({ time, loop, method, outcome, setpoint, seconds, gains, ms, model }, isPair) {
  const took = seconds === null ? '—' : duration(seconds);
  const cells = [method, outcome, setpoint, took, figure(gains?.kp), figure(gains?.ti), figure(gains?.td)];
  const when = timeOfDay(time) + (isPair ? `, loop ${loop}` : '');
  const compare = gains && element('button', { ariaLabel: `Compare the tune of ${when}`, onclick: () => tryGains(loop, gains) }, 'Compare');
  return element(
    'tr',
    { title: model },
    element('th', { scope: 'row' }, when),
    ...[...cells, ms?.toFixed(2) ?? '—', compare ?? ''].map(cell => element('td', {}, cell)));
}

/** @param {Tune[]} tunes @param {boolean} isPair */
export function showEarlierTunes(tunes, isPair) {
  find('#earlier').hidden = tunes.length <= (isPair ? 2 : 1);
  if (isNews(find('#earlier'), tunes)) find('#earlier tbody').replaceChildren(...tunes.map(tune => rowOf(tune, isPair)).reverse());
}
