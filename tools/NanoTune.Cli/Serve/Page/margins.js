// The margins of the gains that a loop has now, whoever set them.
import { element, isNews } from './dom.js';
import { figure } from './figures.js';

/** @param {Margins} margins */
export const marginCells = ({ isStable, ms, gainMargin, phaseMargin }) => !isStable ? ['unstable', '—', '—'] : [
  ms?.toFixed(2) ?? '—',
  gainMargin === null ? 'any' : `${figure(gainMargin, 2)}×`,
  phaseMargin === null ? 'any' : `${phaseMargin.toFixed(0)}°`,
];

/** @param {HTMLElement} box @param {GainsInUse} inUse */
export function showMargins(box, { margins, note }) {
  if (!isNews(box, [margins && marginCells(margins), margins?.words, margins?.tone, note])) return;
  box.dataset.tone = margins?.tone ?? '';
  const cells = margins?.isStable ? marginCells(margins) : [];
  const names = ['Ms', 'gain margin', 'phase margin'];
  box.replaceChildren(
    element('p', { className: 'verdict' }, margins ? `On the model, these gains are ${margins.words}.` : 'Margins'),
    element('dl', {}, ...cells.map((cell, index) => element('div', {}, element('dt', {}, names[index]), element('dd', {}, cell)))),
    element('p', { className: 'quiet' }, note));
}
