// The picture of the trends: for each loop, the measurement and setpoint above the output.
import { clock, colour } from './dom.js';
import { spanOf } from './span.js';

const FIELDS_OF_LOOP = 4;
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400, 172800, 432000];
const PIXELS_OF_TICK = 75;
const PIXELS_OF_GRID_LINE = 24;

// Noise should look like noise, so an axis never covers less than this share of the span.
const LEAST_RANGE = 0.04;

/** @typedef {{ from: number, to: number }} Range */

/** Round times within a range. @param {Range} range @param {number} width */
function ticksOf({ from, to }, width) {
  const least = (to - from) * PIXELS_OF_TICK / width;
  const step = TICK_SECONDS.find(seconds => seconds >= least) ?? Math.ceil(least / 86400) * 86400;
  const first = Math.ceil(from / step);
  return { step, times: Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step) };
}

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

/** @param {Device} device @param {TrendRow | undefined} row */
function readout(device, row) {
  if (!row) return '';
  const lines = device.status.loops.map((_, index) => {
    const [measurement, setpoint, output] = row.slice(1 + FIELDS_OF_LOOP * index);
    return measurement === null ? 'link lost' : `loop ${index + 1}: ${measurement}, setpoint ${setpoint}, output ${output}`;
  });
  return [clock(row[0], 1), ...lines].join('\n');
}

/**
 * @param {Chart} chart
 * @param {HTMLElement} box
 * @param {Device} device
 * @param {TrendRow[]} rows
 * @param {Range} range
 * @param {Range | null} selection
 */
export function drawTrends(chart, box, device, rows, range, selection) {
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
      { title: `${name}output, %`, top: top + 0.66 * share + heading, height: 0.34 * share, least: LEAST_RANGE * 100, tuning, lines: [{ column: first + 2, color: colour('output'), width: 1.3 }] },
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
      formatter: (/** @type {{ dataIndex: number }[]} */ points) => readout(device, rows[points[0].dataIndex]),
    },
    grid: plots.map(({ top, height }) => ({ top, height, left: 44, right: 14, outerBoundsMode: 'none' })),
    xAxis: plots.map((_, gridIndex) => ({
      gridIndex,
      min: range.from,
      max: range.to,
      axisLine: { onZero: false, lineStyle: { color: line } },
      axisTick: { customValues: ticks.times, lineStyle: { color: colour('edge') } },
      splitLine: { show: false },
      axisLabel: { show: gridIndex === plots.length - 1, color: quiet, customValues: ticks.times, formatter: (/** @type {number} */ time) => clock(time, ticks.step < 1 ? 1 : 0) },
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
      markArea: order > 0 ? undefined : {
        silent: true,
        z: -1,
        itemStyle: { color: colour('tuning-wash') },
        data: [...plot.tuning, ...selection ? [[{ xAxis: selection.from, itemStyle: { color: colour('water') } }, { xAxis: selection.to }]] : []],
      },
    }))),
  }, { replaceMerge: ['grid', 'xAxis', 'yAxis', 'series'] });
}
