// The picture of a predicted step, with the gains in use beside the proposed ones.
import { colour, isNews } from './dom.js';
import { figure } from './figures.js';

// An unstable answer may leave the picture, so that it does not flatten the other.
const ROOM_FOR_UNSTABLE = 2.5;

/** @typedef {{ points: number[][], isStable: boolean, isProposed: boolean }} Curve */

/** @param {HTMLElement} box @returns {(curves: Curve[], target: number) => void} */
export function createStepChart(box) {
  /** @type {Chart | null} */
  let chart = null;
  new ResizeObserver(() => chart?.resize()).observe(box);
  return (curves, target) => {
    if (box.clientWidth === 0 || !isNews(box, [curves, colour('ink')])) return;
    chart ??= echarts.init(box);
    const end = Math.max(...curves.map(({ points }) => points.at(-1)?.[0] ?? 0));
    const stable = curves.filter(curve => curve.isStable).flatMap(({ points }) => points.map(([, value]) => Math.abs(value)));
    const reach = ROOM_FOR_UNSTABLE * Math.max(target, ...stable);
    const bounds = curves.every(curve => curve.isStable) || reach === 0 ? {} : { min: target ? -reach / 4 : -reach, max: reach };
    const labels = { color: colour('quiet'), hideOverlap: true, formatter: (/** @type {number} */ value) => figure(value) };
    const plain = { type: 'line', symbol: 'none', silent: true };
    chart.setOption({
      animation: false,
      textStyle: { fontFamily: getComputedStyle(box).fontFamily },
      grid: { left: 44, right: 10, top: 10, bottom: 24, outerBoundsMode: 'none' },
      xAxis: {
        max: end,
        splitNumber: 4,
        axisLine: { onZero: false, lineStyle: { color: colour('line') } },
        splitLine: { show: false },
        axisLabel: { ...labels, showMaxLabel: false, formatter: (/** @type {number} */ time) => `${figure(time)} s` },
      },
      yAxis: {
        ...bounds,
        splitNumber: 4,
        axisLine: { show: false },
        axisTick: { show: false },
        splitLine: { lineStyle: { color: colour('line') } },
        axisLabel: 'max' in bounds ? { ...labels, showMinLabel: false, showMaxLabel: false } : labels,
      },
      series: [
        { ...plain, data: [[0, target], [end, target]], lineStyle: { color: colour('ink'), type: 'dashed', width: 1 } },
        ...curves.map(({ points, isProposed }) => ({
          ...plain,
          data: points,
          lineStyle: { color: colour(isProposed ? 'measurement' : 'edge'), width: 2 },
        })),
      ],
    }, { notMerge: true });
  };
}
