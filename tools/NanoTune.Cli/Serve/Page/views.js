// Which view the page shows. Views are parts of one page under the top bar, never dialogs, so Stop outputs is always in reach.
import { find } from './dom.js';

/** Each view's own card. @type {Record<string, string>} */
const VIEWS = { 'operate': '#trends', 'guide': '#guide', 'what-if': '#what-if', 'settings': '#settings', 'trend': '#trends' };

export const currentView = () => document.body.dataset.view ?? 'operate';

/** @param {string} view */
export function openView(view) {
  location.hash = `/${view}`;
}

function follow() {
  const asked = location.hash.slice('#/'.length);
  const view = Object.hasOwn(VIEWS, asked) ? asked : 'operate';
  document.body.dataset.view = view;
  for (const link of find('nav').querySelectorAll('a')) {
    link.ariaCurrent = link.hash === `#/${view === 'trend' ? 'operate' : view}` ? 'page' : null;
  }

  find('#fill').textContent = view === 'trend' ? 'Shrink' : 'Fill window';
  dispatchEvent(new Event('outdated'));
}

addEventListener('hashchange', () => {
  const wasFilled = currentView() === 'trend';
  follow();
  scrollTo(0, 0);

  // The keyboard goes on from the new view, not from the column before it.
  if (!wasFilled && !['operate', 'trend'].includes(currentView())) find(VIEWS[currentView()]).focus({ preventScroll: true });
});
addEventListener('keydown', event => {
  if (event.key === 'Escape' && currentView() === 'trend') openView('operate');
});
find('#fill').onclick = () => openView(currentView() === 'trend' ? 'operate' : 'trend');
new ResizeObserver(() => document.documentElement.style.setProperty('--top', `${find('#top').offsetHeight}px`)).observe(find('#top'));
follow();
