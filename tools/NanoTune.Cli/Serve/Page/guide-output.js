// The guide's output test. The server runs it; this starts it, and offers what it found.
import { control, find, setText } from './dom.js';
import { announce, command, post } from './server.js';

const TONES = { running: 'tuning', done: 'good', failed: 'bad' };

/** @param {State} state @param {Device} device @param {number} loop */
export function showOutputTest({ outputTest }, { settings }, loop) {
  const test = outputTest?.loop === loop ? outputTest : null;
  const isRunning = outputTest?.state === 'running';
  setText(find('#test-output'), isRunning ? 'Cancel the test' : 'Start the test');
  find('#test-output').onclick = async () => {
    const travel = Number(control('#test-travel').value);
    announce(await post('output-test', { on: !isRunning, loop, travel: Number.isFinite(travel) ? travel : 0 }));
  };

  const found = test?.state !== 'done' ? [] : [
    [`${loop}.action`, test.action],
    ...test.deadZone === null ? [] : [[`${test.actuator}.actuator.dead-zone`, String(test.deadZone)]],
  ];
  const isInUse = found.every(([key, value]) => settings[String(key)] === value);
  setText(find('#test-result'), (test?.text ?? '') + (found.length > 0 && isInUse ? ' The device is set to that.' : ''));
  find('#test-result').dataset.tone = test ? TONES[test.state] : '';
  find('#test-use').hidden = isInUse;
  find('#test-use').onclick = async () => {
    if (await command(`import ${found.map(pair => pair.join('=')).join(' ')}`)) find('#guide-next').focus();
  };
}
