// One loop's reading, mode, setpoint, output and gains.
import { isCascade } from './cascade.js';
import { control, find, onSubmit, setPressed, setText } from './dom.js';
import { Field, apply } from './field.js';
import { showMargins } from './margins.js';
import { announce, command } from './server.js';
import { spanOf } from './span.js';

/** @type {Record<string, string>} */
const TONES = { auto: 'good', tuning: 'tuning', fault: 'bad', stopped: 'warn' };

/** @param {number} index the loop, from 0 @param {Setting[]} table */
export function createFaceplate(index, table) {
  const number = index + 1;
  const card = find('section', document.importNode(/** @type {HTMLTemplateElement} */ (find('#faceplate')).content, true));
  card.id = `loop-${number}`;
  card.ariaLabel = `Loop ${number}`;

  /** @param {string} form @param {string[]} names */
  function fill(form, names, digits = 0) {
    const fields = names.flatMap(name => table.filter(setting => setting.key === `${number}.${name}`).map(setting => new Field(setting, name, digits)));
    find(form, card).prepend(...fields.map(field => field.label));
    onSubmit(find(form, card), async () => announce(await apply(fields)));
    return fields;
  }

  const [setpoint] = fill('.setpoint-form', ['setpoint']);
  const [output] = fill('.output-form', ['output']);
  const gains = fill('.gains-form', ['kp', 'ti', 'td'], 4);
  for (const mode of ['manual', 'auto']) {
    find(`.${mode}`, card).onclick = () => command(`mode ${number} ${mode}`);
  }

  /** @param {Device} device @param {boolean} live */
  function show(device, live) {
    const loop = device.status.loops[index];
    const span = spanOf(device, index);
    const state = !live ? 'unknown' : device.status.stopped && loop.state !== 'fault' ? 'stopped' : loop.state;
    const measurement = live && loop.hasReading ? loop.measurement : null;
    const alarms = live ? loop.alarms ?? [] : [];
    const inUse = device.inUse[index];
    const role = !isCascade(device) ? '' : index === 0 ? 'outer' : 'inner';
    const isLed = role === 'inner' && device.status.loops[0].state !== 'manual';
    const isScheduled = Number(device.settings[`${number}.schedule.points`]) > 0;
    const isHeld = ['tuning', 'fault', 'stopped'].includes(state);
    const working = loop.workingSetpoint ?? loop.setpoint;
    const isRamping = state === 'auto' && Number(device.settings[`${number}.setpoint.rate`]) > 0
      && span.format(working) !== span.format(loop.setpoint);
    setText(find('h2', card), `Loop ${number}${role && `, ${role}`}`);
    setText(find('.alarms', card), alarms.join(', '));
    find('.alarms', card).hidden = alarms.length === 0;
    setText(find('.state', card), state);
    const isTroubled = alarms.length > 0 || (inUse.margins?.tone ?? 'good') !== 'good';
    find('.state', card).dataset.tone = state === 'auto' && isTroubled ? 'warn' : TONES[state] ?? '';
    setText(find('.measurement', card), measurement === null ? '—' : span.format(measurement));
    setText(find('.unit', card), span.unit);
    setText(find('.remark', card), !live ? '' : !loop.hasReading ? 'The sensor gives no reading.'
      : isRamping ? `The setpoint is ramping, and is now ${span.format(working)} ${span.unit}.`
      : state === 'manual' && loop.parked && role !== 'outer' ? 'Parked at the safe output. Set an output, choose Auto, or tune.' : '');
    setText(find('.gains-note', card), device.settings[`${number}.controller`] === 'predictor'
      ? 'Auto runs the Smith predictor, not these gains.'
      : isScheduled ? 'These follow the gain schedule. Typing one here ends it.' : '');
    showMargins(find('.margins', card), inUse);
    find('.measurement-bar', card).style.width = `${measurement === null ? 0 : 100 * span.share(measurement)}%`;
    find('.output-bar', card).style.width = `${live ? loop.output : 0}%`;
    find('.mark', card).style.left = `${100 * span.share(isRamping || isLed ? working : loop.setpoint)}%`;
    setPressed(find('.manual', card), state === 'manual');
    setPressed(find('.auto', card), state === 'auto');

    control('.manual', card).disabled ||= isHeld && state !== 'tuning';
    control('.auto', card).disabled ||= isHeld;
    find('.output-form', card).hidden = role === 'outer';

    setpoint.show(device, !live ? '' : isLed ? span.format(working) : String(loop.setpoint));
    output.show(device, live ? loop.output.toFixed(1) : '');
    gains.forEach(field => field.show(device, loop.gains ? String(loop.gains[/** @type {'kp' | 'ti' | 'td'} */ (field.name)]) : undefined));
    for (const field of [setpoint, output, ...gains]) {
      field.input.disabled = !live || state === 'tuning' || (field === output && state !== 'manual') || (field === setpoint && isLed);
    }

    // A number typed for one mode must not stand in for the output in another.
    if (output.input.disabled) output.revert();
    control('.setpoint-form button', card).disabled = setpoint.input.disabled;
    control('.output-form button', card).disabled = output.input.disabled;
    find('.gains-form button', card).hidden = !gains.some(field => field.edited);
  }

  return { card, show };
}
