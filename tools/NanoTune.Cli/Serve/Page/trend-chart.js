// The picture of the trends: for each loop, the measurement and setpoint above the output.
import { isCascade } from './cascade.js';
import { colour } from './dom.js';
import { figure, localShift, timeOfDay } from './figures.js';
import { spanOf } from './span.js';

const FIELDS_OF_LOOP = 4;
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400, 172800, 432000];
const PIXELS_OF_TICK = 85;
const PIXELS_OF_MARKER = 14;
const LONGEST_NOTE = 44;

// In a lower plot the events' words would hide the curves, so they show only under the pointer.
const ROOM_FOR_NOTES = 220;
const PIXELS_OF_LETTER = 14;
const PIXELS_OF_GRID_LINE = 24;

// Noise should look like noise, so an axis never covers less than this share of the span.
const LEAST_RANGE = 0.04;

/** @typedef {{ from: number, to: number }} Range */

/** Round times within a range. @param {Range} range @param {number} width */
function ticksOf({ from, to }, width) {
  const least = (to - from) * PIXELS_OF_TICK / width;
  const step = TICK_SECONDS.find(seconds => seconds >= least) ?? Math.ceil(least / 86400) * 86400;
  const shift = localShift(from) % step;
  const first = Math.ceil((from + shift) / step);
  return { step, times: Array.from({ length: Math.floor((to + shift) / step) - first + 1 }, (_, index) => (first + index) * step - shift) };
}

/**
 * The events in a range, with those too close to tell apart under one marker.
 * @param {Happening[]} events @param {Range} range @param {number} reach
 */
function markersOf(events, { from, to }, reach) {
  /** @type {Happening[][]} */
  const markers = [];
  for (const event of events.filter(({ time }) => time >= from && time <= to)) {
    const last = markers.at(-1);
    if (last && event.time - last[0].time < reach) last.push(event);
    else markers.push([event]);
  }

  return markers;
}

/** @param {string} text */
const shortened = (text, longest = LONGEST_NOTE) => text.length > longest ? `${text.slice(0, longest)}…` : text;

/** Round ends around some values. @param {(number | null)[]} values @param {number} least @param {number} height */
function scaleOf(values, least, height) {
  const known = values.filter(value => value !== null);
  if (known.length === 0) return { min: null, max: null, interval: null };
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const margin = Math.max(0, least - (high - low)) / 2;
  const rough = (high - low + 2 * margin) / Math.min(4, height / PIXELS_OF_GRID_LINE) || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const interval = decade * ([1, 2, 5].find(factor => factor * decade >= rough) ?? 10);
  const bottom = low >= 0 ? Math.max(0, low - margin) : low - margin;
  return { min: Math.floor(bottom / interval) * interval, max: Math.ceil((high + margin) / interval) * interval, interval };
}

/** The stretches in which a column is 1. @param {TrendRow[]} rows @param {number} column */
function stretchesOf(rows, column) {
  /** @type {{ xAxis: number }[][]} */
  const stretches = [];
  rows.forEach((row, index) => {
    if (!row[column]) return;
    if (!rows[index - 1]?.[column]) stretches.push([{ xAxis: row[0] }, { xAxis: row[0] }]);
    stretches[stretches.length - 1][1].xAxis = row[0];
  });
  return stretches;
}

/** @param {Device} device @param {TrendRow | undefined} row @param {Happening[]} near */
function readout(device, row, near) {
  if (!row) return '';
  const lines = device.status.loops.map((_, index) => {
    const [measurement, setpoint, output] = row.slice(1 + FIELDS_OF_LOOP * index);
    const reading = measurement === null ? 'no reading' : figure(measurement, 5);
    return output === null ? 'link lost' : `loop ${index + 1}: ${reading}, setpoint ${figure(setpoint, 5)}, output ${output}`;
  });
  return [timeOfDay(row[0], 0.1), ...lines, ...near.map(({ text }) => shortened(text))].join('\n');
}

/**
 * @param {Chart} chart
 * @param {HTMLElement} box
 * @param {Device} device
 * @param {TrendRow[]} rows
 * @param {Range} range
 * @param {Range | null} selection
 * @param {Happening[]} events
 */
export function drawTrends(chart, box, device, rows, range, selection, events) {
  const reach = (range.to - range.from) * PIXELS_OF_MARKER / box.clientWidth;
  const markers = markersOf(events, range, reach);
  const loops = device.status.loops.length;
  const ticks = ticksOf(range, box.clientWidth);
  const [heading, footing] = [30, 16];
  const share = (box.clientHeight - footing) / loops - 2 * heading;
  const [quiet, line, ink] = [colour('quiet'), colour('line'), colour('ink')];
  const plots = device.status.loops.flatMap((_, index) => {
    const span = spanOf(device, index);
    const first = 1 + FIELDS_OF_LOOP * index;
    const top = index * (share + 2 * heading) + heading - 6;
    const name = loops > 1 ? `loop ${index + 1} ` : '';
    const tuning = stretchesOf(rows, first + 3);
    return [
      { title: `${name}measurement, ${span.unit}`, top, height: 0.66 * share, least: LEAST_RANGE * span.width, tuning, lines: [{ column: first + 1, color: ink, type: 'dashed', width: 1 }, { column: first, color: colour('measurement'), width: 1.6 }] },
      { title: index === 0 && isCascade(device) ? "loop 1 output: loop 2's setpoint, %" : `${name}output, %`,
        top: top + 0.66 * share + heading, height: 0.34 * share, least: LEAST_RANGE * 100, tuning,
        lines: [{ column: first + 2, color: colour('output'), width: 1.3 }] },
    ];
  });

  chart.setOption({
    animation: false,
    textStyle: { fontFamily: getComputedStyle(box).fontFamily },
    axisPointer: { link: [{ xAxisIndex: 'all' }] },
    tooltip: {
      trigger: 'axis',
      renderMode: 'richText',
      confine: true,
      backgroundColor: colour('card'),
      textStyle: { color: ink, fontSize: 12 },
      formatter: (/** @type {{ dataIndex: number }[]} */ points) => {
        const row = rows[points[0].dataIndex];
        return readout(device, row, events.filter(({ time }) => Math.abs(time - row?.[0]) < reach / 2).slice(-6));
      },
    },
    grid: plots.map(({ top, height }) => ({ top, height, left: 44, right: 14, outerBoundsMode: 'none' })),
    xAxis: plots.map((_, gridIndex) => ({
      gridIndex,
      min: range.from,
      max: range.to,
      axisLine: { onZero: false, lineStyle: { color: line } },
      axisTick: { customValues: ticks.times, lineStyle: { color: colour('edge') } },
      splitLine: { show: false },
      axisLabel: { show: gridIndex === plots.length - 1, color: quiet, customValues: ticks.times, formatter: (/** @type {number} */ time) => timeOfDay(time, ticks.step) },
    })),
    yAxis: plots.map((plot, gridIndex) => ({
      gridIndex,
      ...scaleOf(plot.lines.flatMap(({ column }) => rows.map(row => row[column])), plot.least, plot.height),
      name: plot.title,
      nameGap: 7,
      nameTextStyle: { color: quiet, align: 'left' },
      axisLine: { show: false },
      axisTick: { show: false },
      splitLine: { lineStyle: { color: line } },
      axisLabel: { color: quiet, hideOverlap: true, formatter: (/** @type {number} */ value) => String(Number(value.toPrecision(6))) },
    })),
    series: plots.flatMap((plot, index) => plot.lines.map(({ column, ...lineStyle }, order) => ({
      type: 'line',
      xAxisIndex: index,
      yAxisIndex: index,
      data: rows.map(row => [row[0], row[column]]),
      symbol: 'none',
      silent: true,
      emphasis: { disabled: true },
      lineStyle,
      markLine: order > 0 ? undefined : {
        silent: true,
        symbol: 'none',
        precision: 3,
        data: markers.map(marker => {
          const chief = marker.find(event => event.isWarning) ?? marker[0];
          const color = chief.isWarning ? colour('bad') : quiet;
          const text = shortened(chief.text.replace(/^(Sent|Loop \d): /, ''), plot.height / PIXELS_OF_LETTER);
          const label = { show: index === 0 && plot.height > ROOM_FOR_NOTES, position: 'insideStartTop',
            distance: [4, 2], color, fontSize: 11, formatter: () => text };
          return { xAxis: chief.time, lineStyle: { color, type: 'dotted', width: 1 }, label };
        }),
      },
      markArea: order > 0 ? undefined : {
        silent: true,
        z: -1,
        itemStyle: { color: colour('tuning-wash') },
        data: [...plot.tuning, ...selection ? [[{ xAxis: selection.from, itemStyle: { color: colour('water') } }, { xAxis: selection.to }]] : []],
      },
    }))),
  }, { replaceMerge: ['grid', 'xAxis', 'yAxis', 'series'] });
}
