// Other gains tried on the model of the last tune, beside those in use, and then applied through the device.
import { control, element, find, isNews, onSubmit, setText } from './dom.js';
import { duration, figure } from './figures.js';
import { marginCells } from './margins.js';
import { announce, command, post, read } from './server.js';
import { spanOf } from './span.js';
import { createStepChart } from './step-chart.js';
import { currentView, openView } from './views.js';

const DESIGN_PATIENCE_MS = 20000;
const GAIN_NAMES = /** @type {const} */ (['kp', 'ti', 'td', 'tf', 'ty', 'b', 'c']);
const TYPED_NAMES = /** @type {const} */ (['kp', 'ti', 'td']);
const NUMBER = /^(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i;

const [loopChoice, slider, structure] = ['#what-if-loop', '#what-if-ms', '#what-if-structure'].map(id => control(id));
const typedInput = (/** @type {string} */ name) => control(`#what-if-${name}`);
const [drawSetpoint, drawLoad] = ['#setpoint-step', '#load-step'].map(id => createStepChart(find(id)));

/** The gains to try, by name; null while the slider chooses them. @type {Record<string, string> | null} */
let typed = null;
/** The last answer, and the question that it belongs to. @type {{ question: string, outcome: WhatIf } | null} */
let answer = null;
let isAsking = false;
let hasApplied = false;
/** @type {Device | null} */
let device = null;

/** Opens the view with these gains in it. @param {number} loop @param {Gains} gains */
export function tryGains(loop, gains) {
  loopChoice.value = String(loop);
  isNews(loopChoice, loopChoice.value);
  typed = Object.fromEntries(GAIN_NAMES.map(name => [name, String(gains[name])]));
  fillIn(gains);
  openView('what-if');
}

/** @param {Gains} gains */
function fillIn(gains) {
  for (const name of TYPED_NAMES) typedInput(name).value = figure(gains[name], 4);
}

const query = () => new URLSearchParams({ loop: loopChoice.value, ...typed ?? { ms: slider.value, structure: structure.value } });

/** A new question whenever the proposal, the gains in use or the model differ. @param {Device} known */
function questionOf({ settings, status, results }) {
  const index = Number(loopChoice.value) - 1;
  return JSON.stringify([String(query()), settings, figure(status.loops[index].gains?.kp), results[index].headline]);
}

/** @param {string} question */
async function ask(question) {
  const mistyped = Object.entries(typed ?? {}).find(([, text]) => !NUMBER.test(text));
  if (mistyped) {
    const problem = `${mistyped[0]} must be a number of 0 or more, with a decimal point and not a comma.`;
    answer = { question, outcome: { problem, inUse: answer?.outcome.inUse ?? null, proposed: null } };
    return;
  }

  isAsking = true;
  try {
    /** @type {WhatIf} */
    const outcome = await read(`what-if?${query()}`, DESIGN_PATIENCE_MS);
    answer = { question, outcome };
    if (!typed && outcome.proposed) fillIn(outcome.proposed.gains);
    dispatchEvent(new Event('outdated'));
  } catch {
    // The top bar tells of a lost server, and the next poll asks again.
    answer = null;
  } finally {
    isAsking = false;
  }
}

async function applyProposal() {
  const [loop, gains] = [loopChoice.value, answer?.outcome.proposed?.gains];
  if (!device || !gains || control('#what-if-apply').disabled) return;
  if (typed) {
    hasApplied = false;
    await command(`import ${GAIN_NAMES.map(name => `${loop}.${name}=${gains[name]}`).join(' ')} ${loop}.controller=pid`);
    return;
  }

  const goal = (/** @type {string} */ ms, /** @type {string} */ terms) => `import ${loop}.tune.ms=${ms} ${loop}.tune.structure=${terms}`;
  const earlierGoal = goal(device.settings[`${loop}.tune.ms`], device.settings[`${loop}.tune.structure`]);
  if (!await command(goal(slider.value, structure.value))) return;
  const reply = await post('command', { line: `redesign ${loop}` });
  if (!reply.startsWith('ok')) await post('command', { line: earlierGoal });
  hasApplied = announce(reply);
}

/** @param {Prediction | null} prediction @param {ReturnType<typeof spanOf>} span @returns {[string, string][]} */
function figuresOf(prediction, span) {
  const isStable = prediction?.margins.isStable;
  const [ms, gainMargin, phaseMargin] = prediction ? marginCells(prediction.margins) : ['—', '—', '—'];
  const settling = (/** @type {number | null | undefined} */ time) => typeof time === 'number' ? duration(time) : isStable ? 'never' : '—';
  const inUnits = (/** @type {number | null | undefined} */ value, unit = '%', scale = 1) =>
    typeof value === 'number' ? `${figure(value * scale, 2)} ${unit}` : '—';
  const gains = prediction?.isPredictor ? null : prediction?.gains;
  return [
    ['Gain kp', prediction?.isPredictor ? 'predictor' : figure(gains?.kp)],
    ['Integral time ti', gains ? `${figure(gains.ti)} s` : '—'],
    ['Derivative time td', gains ? `${figure(gains.td)} s` : '—'],
    ['Setpoint step: overshoot', typeof prediction?.overshoot === 'number' ? `${prediction.overshoot.toFixed(0)} %` : '—'],
    ['Setpoint step: settles in', settling(prediction?.settlingTime)],
    ['Load step: largest error', inUnits(prediction?.loadPeak, span.unit, Math.abs(span.width) / 100)],
    ['Load step: settles in', settling(prediction?.loadSettlingTime)],
    ['Output noise', inUnits(prediction?.outputNoise)],
    ['Sensitivity peak Ms', ms],
    ['Gain margin', gainMargin],
    ['Phase margin', phaseMargin],
  ];
}

/** @param {Prediction} inUse @param {Prediction | null} proposed @param {ReturnType<typeof spanOf>} span */
function draw(inUse, proposed, span) {
  const [present, other] = [figuresOf(inUse, span), figuresOf(proposed, span)];
  if (isNews(find('#what-if tbody'), [present, other])) {
    find('#what-if tbody').replaceChildren(...present.map(([name, cell], row) =>
      element('tr', {}, element('th', { scope: 'row' }, name), element('td', {}, cell), element('td', {}, other[row][1]))));
  }

  const curves = (/** @type {(prediction: Prediction) => number[][]} */ pointsOf) => [inUse, ...proposed ? [proposed] : []]
    .map(one => ({ points: pointsOf(one), isStable: one.margins.isStable, isProposed: one === proposed }));
  setText(find('#load-caption'), `Error after a load of 10 % of output, ${span.unit}`);
  drawSetpoint(curves(one => one.setpointCurve), 100);
  drawLoad(curves(one => one.loadCurve.map(([time, value]) => [time, value * span.width / 100])), 0);
}

/** What applying would do, or what stands in its way. @param {Device} known @param {number} index */
function adviceOf({ status, settings }, index) {
  const { state } = status.loops[index];
  if (status.stopped || state === 'fault') return { isBlocked: true, text: 'End the stop or the fault before applying new gains.' };
  if (state === 'tuning') return { isBlocked: true, text: 'The device is at work on this loop.' };
  const schedule = Number(settings[`${index + 1}.schedule.points`]) > 0 ? ' They take the place of the gain schedule.' : '';
  const text = typed
    ? 'Typed gains go in as they are: the device does not check them, and Undo does not take them back.'
    : 'The device designs and checks these gains itself, with no experiment. It takes them back if the loop oscillates.';
  return { isBlocked: false, text: text + schedule };
}

/** @param {Device} known */
export function showWhatIf(known) {
  device = known;
  hasApplied &&= currentView() === 'what-if';
  if (currentView() !== 'what-if') return;
  find('#what-if-loops').hidden = known.status.loops.length < 2;
  if (known.status.loops.length < 2) loopChoice.value = '1';
  const index = Number(loopChoice.value) - 1;
  if (isNews(loopChoice, loopChoice.value)) {
    [typed, hasApplied] = [null, false];
    [slider.value, structure.value] = ['ms', 'structure'].map(name => known.settings[`${index + 1}.tune.${name}`]);
  }

  const question = questionOf(known);
  if (answer?.question !== question && !isAsking) ask(question);
  const { problem = null, inUse = null, proposed = null } = answer?.outcome ?? {};
  const advice = adviceOf(known, index);
  const result = known.results[index];
  find('#what-if-body').hidden = !inUse;
  find('#what-if').classList.toggle('typed', Boolean(typed));
  setText(find('#what-if-asked'), `Ms ${Number(slider.value).toFixed(2)}`);
  setText(find('#what-if-verdict'), problem ?? (proposed ? `The gains tried here are ${proposed.margins.words}.` : ''));
  find('#what-if-verdict').dataset.tone = problem ? 'warn' : proposed?.margins.tone ?? '';
  setText(find('#what-if-advice'), advice.text);
  setText(find('#what-if-result'), hasApplied ? [result.headline, ...result.isBadNews ? result.sentences.slice(0, 1) : []].join(' ') : '');
  setText(find('#what-if-apply'), typed ? 'Apply these gains' : 'Redesign on the device');
  control('#what-if-apply').disabled ||= advice.isBlocked || answer?.question !== question || !proposed?.margins.isStable;
  control('#what-if-undo').disabled ||= advice.isBlocked || result.status !== 'applied';
  if (inUse) draw(inUse, proposed, spanOf(known, index));
}

for (const chooser of [slider, structure]) {
  chooser.addEventListener('input', () => {
    typed = null;
  });
}

for (const name of TYPED_NAMES) {
  typedInput(name).addEventListener('input', () => {
    // The filter and the weights stay those of the gains that were on show.
    const shown = answer?.outcome.proposed?.gains;
    const rest = shown ? Object.fromEntries(GAIN_NAMES.filter(gain => gain !== 'tf').map(gain => [gain, String(shown[gain])])) : {};
    typed = { ...rest, ...Object.fromEntries(TYPED_NAMES.map(gain => [gain, typedInput(gain).value.trim()])) };
  });
}

// Enter in a field only tries the gains. Applying takes the button.
onSubmit(find('#what-if-form'), () => dispatchEvent(new Event('outdated')));
find('#what-if-apply').onclick = applyProposal;
find('#what-if-undo').onclick = async () => {
  hasApplied = await command(`undo ${loopChoice.value}`);
};
