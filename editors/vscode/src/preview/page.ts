// Runs inside the preview's webview: shows the picture, and pans and zooms it.

import type { FromPage, Level, ToPage } from './messages';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const host = acquireVsCodeApi();
const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const [view, sheet, notice] = [element('view'), element('sheet'), element('notice')];
const levels = element('level') as HTMLSelectElement;
/** A press that moves further than this many pixels is no click. */
const DRAG = 4;

let place = { x: 0, y: 0, scale: 1 };
let title = '';
let dragged = 0;
let page = 0;

function move(x: number, y: number, scale = place.scale): void {
  place = { x, y, scale };
  sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
}

function zoom(factor: number, x = view.clientWidth / 2, y = view.clientHeight / 2): void {
  const ratio = Math.min(8, Math.max(0.05, place.scale * factor)) / place.scale;
  move(x - (x - place.x) * ratio, y - (y - place.y) * ratio, place.scale * ratio);
}

/** A tall picture is read downward, so only its width has to fit at first. */
function fit(whole: boolean): void {
  const height = whole ? view.clientHeight / sheet.offsetHeight : 1;
  move(0, 0, Math.min(1, view.clientWidth / sheet.offsetWidth, height) || 1);
}

function mark(item: number): void {
  sheet.querySelector('.current')?.classList.remove('current');
  const found = sheet.querySelector(`[data-item="${item}"]`);
  if (!found) return;
  found.classList.add('current');
  const [box, frame] = [found.getBoundingClientRect(), view.getBoundingClientRect()];
  const dx = box.left < frame.left || box.right > frame.right ? frame.left + frame.width / 4 - box.left : 0;
  const dy = box.top < frame.top || box.bottom > frame.bottom ? frame.top + frame.height / 3 - box.top : 0;
  move(place.x + dx, place.y + dy);
}

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.kind === 'mark') return mark(data.item);
  notice.textContent = data.kind === 'refuse' ? data.reason : '';
  if (data.kind === 'refuse') return sheet.replaceChildren();
  sheet.replaceChildren(new DOMParser().parseFromString(data.svg, 'image/svg+xml').documentElement);
  sheet.querySelector('title')?.remove();
  // The numbers of a figure's links mean something only to the publisher.
  sheet.querySelectorAll('a').forEach(link => link.replaceWith(...Array.from(link.children)));
  levels.value = data.level;
  page = data.paging?.page ?? 0;
  element('paging').hidden = !data.paging;
  element('number').textContent = `${page} / ${data.paging?.count ?? 0}`;
  element('export').textContent = data.paging ? 'Export all…' : 'Export…';
  if (title !== data.title) fit(false);
  element('title').textContent = title = data.title;
});

view.addEventListener('wheel', event => {
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) zoom(Math.exp(-event.deltaY / 400), event.clientX, event.clientY - view.offsetTop);
  else move(place.x - event.deltaX, place.y - event.deltaY);
});
view.addEventListener('pointerdown', () => (dragged = 0));
view.addEventListener('pointermove', event => {
  if (event.buttons !== 1) return;
  dragged += Math.hypot(event.movementX, event.movementY);
  move(place.x + event.movementX, place.y + event.movementY);
});
view.addEventListener('click', event => {
  const marks = dragged <= DRAG ? (event.target as Element).closest<SVGElement>('[data-item], [data-page]')?.dataset : undefined;
  if (marks?.page !== undefined) host.postMessage({ kind: 'turn', page: Number(marks.page) });
  if (marks?.item !== undefined) host.postMessage({ kind: 'jump', item: Number(marks.item) });
});
element('previous').addEventListener('click', () => host.postMessage({ kind: 'turn', page: page - 1 }));
element('next').addEventListener('click', () => host.postMessage({ kind: 'turn', page: page + 1 }));
element('in').addEventListener('click', () => zoom(1.25));
element('out').addEventListener('click', () => zoom(0.8));
element('fit').addEventListener('click', () => fit(true));
element('export').addEventListener('click', () => host.postMessage({ kind: 'export' }));
levels.addEventListener('change', () => host.postMessage({ kind: 'level', level: levels.value as Level }));
host.postMessage({ kind: 'ready' });
