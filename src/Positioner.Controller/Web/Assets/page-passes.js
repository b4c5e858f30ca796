// The lists: satellites, coming passes, the schedule, past passes, and the pattern picture.
import { $, button, duration, entry, fixed, html, secondsBetween, show, toast, when, words } from './page-dom.js';
import { drawChart } from './page-gauges.js';
import { get, getFileUrl, repeat, send } from './page-link.js';

const compass = deg => deg == null ? '…' : ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'][Math.round(deg / 45) % 8];
const nameOf = ({ name, sat }) => name || String(sat);
const trackButton = item => button('Track', () => send({ command: 'track', sat: item.sat }, `Tracking ${nameOf(item)}`), { 'aria-label': `Track ${nameOf(item)}` });
const complain = error => toast(error.isRefusal ? error.message : 'The controller did not answer.', true);
let plotted = null, searchTimer;

const search = repeat(15000, async () => {
  const text = $('search').value, found = await get(`satellites?q=${encodeURIComponent(text)}`);
  if (text !== $('search').value) return;
  const height = el => el == null ? 'no position' : el > 0 ? `up, ${fixed(el, 0)}` : 'not up';
  show($('matches'), [found.known, found.satellites.map(s => [s.sat, s.name, height(s.el_deg)])], () => found.satellites.map(s => entry(
    nameOf(s), `${s.sat} · ${height(s.el_deg)}`,
    button('Schedule', () => changeSchedule(lines => [...lines.filter(l => l.sat !== String(s.sat)), { sat: s.sat }], `${nameOf(s)} is in the schedule`)), trackButton(s))),
  found.known ? 'No satellite matches.' : 'No elements are loaded. Add a file or URL to elements.sources.');
});
$('search').addEventListener('input', () => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(search, 150);
});

async function changeSchedule(change, done) {
  try {
    await send({ command: 'schedule', edit: true, satellites: change((await get('schedule')).satellites) }, done);
    setTimeout(showSchedule, 400);
  } catch (error) {
    complain(error);
  }
}

const showSchedule = repeat(5000, async () => {
  const schedule = await get('schedule');
  const label = sat => schedule.passes.find(pass => String(pass.sat) === sat)?.name ?? sat;
  show($('scheduled'), schedule.satellites.map(l => [l.sat, label(l.sat)]), lines => lines.map(([sat, name]) =>
    button(`${name} ×`, () => changeSchedule(all => all.filter(l => l.sat !== sat), `${name} has left the schedule`), { 'aria-label': `Remove ${name} from the schedule` })));
  show($('bookings'), schedule, () => schedule.passes.map(pass => entry(nameOf(pass), `${when(pass.start)} · ${duration(secondsBetween(pass.start, pass.end))} long · ${fixed(pass.max_el_deg, 0)} high`)),
    schedule.satellites.length ? 'No pass is booked yet.' : 'Empty. Press Schedule beside a satellite to follow its passes unattended.');
});

const showComing = repeat(60000, async () => {
  const { passes } = await get('passes');

  // Track follows a satellite's next pass, so only that one has the button.
  show($('coming'), passes, () => passes.map((pass, i) => entry(
    nameOf(pass), `${pass.rise ? when(pass.rise) : 'Up now'} · ${fixed(pass.max_el_deg, 0)} high · ${pass.rise ? `${compass(pass.rise_az_deg)} to` : 'sets'} ${compass(pass.set_az_deg)}`,
    passes.findIndex(other => other.sat === pass.sat) === i && trackButton(pass))),
  'None in the next 24 hours for the tracked and scheduled satellites.');
});

async function plot(pass) {
  const data = await get(`log/${pass.id}`), hasLevel = data.level_db.length > 0, points = hasLevel ? data.level_db : data.el_deg;
  $('past-plot').hidden = false;
  $('past-title').textContent = `${nameOf(pass)}, ${when(pass.start)}: ${hasLevel ? 'level in dB' : 'elevation in degrees (no level was logged)'}`;
  plotted = { ...plotted, id: pass.id, samples: pass.samples, draw: () => drawChart($('past-chart'), points, { fromS: 0, toS: points.at(-1)?.[0], leastSpan: 3, decimals: 1, hasTimeAxis: true }) };
  plotted.draw();
}
addEventListener('resize', () => plotted?.draw?.());

async function download(pass) {
  const href = await getFileUrl(`log/${pass.id}.csv`);
  html('a', { href, download: `pass-${pass.id}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

const showPast = repeat(10000, async () => {
  const { passes } = await get('log');
  const detail = pass => [when(pass.start), ...(pass.status === 'open' ? ['recording'] : [
    `${duration(secondsBetween(pass.start, pass.end))} long`, `${fixed(pass.max_el_deg, 0)} high`, pass.status === 'cut' && 'cut short'])].filter(Boolean).join(' · ');
  const choose = pass => {
    plotted = { isChosen: true, id: pass.id };
    plot(pass).catch(complain);
  };
  show($('past'), passes.map(pass => [pass.id, pass.status]), () => passes.map(pass =>
    entry(nameOf(pass), detail(pass), button('Plot', () => choose(pass)), button('CSV', () => download(pass).catch(complain)))), 'None yet. Every tracked pass is logged here.');

  // A long open pass is read again only once it has grown by enough to see.
  const wanted = (plotted?.isChosen && passes.find(pass => pass.id === plotted.id)) || passes[0];
  if (wanted && (wanted.id !== plotted?.id || wanted.samples > plotted.samples * (wanted.status === 'open' ? 1.05 : 1))) await plot(wanted);
});

let patternMade;
repeat(30000, async () => {
  const { folder, made } = await get('pattern');
  if (made === patternMade) return;
  URL.revokeObjectURL($('pattern').querySelector('img')?.src ?? '');
  $('pattern').replaceChildren(...(made
    ? [html('img', { src: await getFileUrl('pattern.png'), alt: 'The gain pattern of the spacecraft’s antenna' }), html('p', { class: 'muted' }, `Made ${when(made)}`)]
    : [html('p', { class: 'muted' }, 'No picture yet. Once a few passes of one satellite are logged, run:'),
      html('pre', {}, `positioner pattern --config FILE --sat NUMBER --out ${folder}`)]));
  patternMade = made;
});

export function updateLists(state, hasNewActivity) {
  Object.assign($('schedule-state'), { hidden: state.schedule === 'off', textContent: words(state.schedule), className: `pill ${state.schedule === 'running' ? 'good' : 'warn'}` });
  $('resume').hidden = state.schedule !== 'paused';
  if (hasNewActivity) {
    showComing();
    setTimeout(showPast, 2500);
  }
}
