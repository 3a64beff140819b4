// Fetches the figures every second, and hands them to the panels.

import { listen } from './actions.js';
import { get } from './api.js';
import { createCharts } from './charts.js';
import { byId, render } from './dom.js';
import { calibration, confusion, features, rejects } from './evidence.js';
import { notices, status, tiles } from './glance.js';
import { contest, history, rules } from './models.js';

const REFRESH_MS = 1000;

/** By the id of the element that each one fills. */
const PANELS = { notices, tiles, rules, history, features, calibration, confusion, contest, rejects };

let range = '5m';
let overview;
let charts;

function showStatus({ text, tone }) {
  byId('status').className = `status ${tone}`;
  render(byId('status'), text);
}

/** What depends on the topology alone. */
function setUp({ name, task }) {
  document.title = `${name} · Rulestream`;
  render(byId('name'), name);
  render(byId('task'), task);
  byId('task').hidden = false;
  charts = createCharts(task);
}

function showPanels() {
  const hasClasses = overview.task === 'classification' || overview.quality.calibration.length > 0;
  byId('calibration').hidden = byId('confusion').hidden = !hasClasses;
  byId('features').classList.toggle('full', !hasClasses);
  byId('example').disabled = Object.keys(overview.example).length === 0;
  Object.entries(PANELS).forEach(([id, panel]) => render(byId(id), panel(overview)));
}

async function refresh() {
  const answers = await Promise.all([get('api/overview'), get(`api/series?range=${range}`)]).catch(() => null);
  document.querySelector('main').classList.toggle('stale', !answers);
  if (!answers) {
    showStatus({ text: 'No answer', tone: 'bad' });
    return;
  }
  if (overview && overview.task !== answers[0].task) {
    location.reload(); // Another topology has taken the port.
  }
  if (!overview) {
    setUp(answers[0]);
  }
  overview = answers[0];
  showStatus(status(overview));
  showPanels();
  charts.forEach(chart => chart.show(answers[1]));
}

async function keepFresh() {
  try {
    if (!document.hidden || !overview) {
      await refresh();
    }
  } finally {
    setTimeout(keepFresh, REFRESH_MS);
  }
}

function chooseRange({ target }) {
  range = target.dataset.range ?? range;
  [...byId('ranges').children].forEach(button => button.setAttribute('aria-pressed', button.dataset.range === range));
  refresh();
}

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = localStorage.theme = dark ? 'light' : 'dark';
  charts?.forEach(chart => chart.plot.redraw());
}

if (localStorage.theme) {
  document.documentElement.dataset.theme = localStorage.theme;
}
byId('theme').onclick = switchTheme;
byId('ranges').onclick = chooseRange;
listen(() => overview);
keepFresh();
