import { messageOf } from '../../src/base/errors.ts';
import { button, byId, h, setText } from './dom.ts';
import { isSaidElsewhere, plainWords } from './plain-words.ts';
import { showFault } from './status.ts';

type Kind = 'error' | 'note' | 'busy';
const NOTE_MS = 12_000;

/** Messages over the picture. There is one for each topic; an error stays until it is mended or dismissed. */
export class Notices {
  private readonly shown = new Map<string, { element: HTMLElement; text: HTMLElement; timer?: number }>();
  private readonly faults = new Map<object, string>();

  /** Why a part of the page cannot show the state, or with no cause that it can. Parts that fail alike say it once. */
  fault(part: object, cause?: unknown): void {
    const message = cause === undefined ? undefined : messageOf(cause);
    if (this.faults.get(part) === message) return;
    if (message === undefined) this.faults.delete(part);
    else this.faults.set(part, message);
    if (this.faults.size === 0) this.clear('state');
    else this.show('state', 'error', [...new Set(this.faults.values())].join('\n'));
    showFault(this.faults.size > 0);
  }

  error(topic: string, cause: unknown): void {
    this.show(topic, 'error', messageOf(cause));
  }

  note(topic: string, message: string): void {
    this.show(topic, 'note', message);
  }

  /** Stays until it is cleared. */
  busy(topic: string, message: string): void {
    this.show(topic, 'busy', message);
  }

  /** Warnings that differ only in their counts share a place. */
  warn(message: string): void {
    if (!isSaidElsewhere(message)) this.note(message.replace(/\d+/g, ''), plainWords(message));
  }

  clear(topic: string): void {
    const notice = this.shown.get(topic);
    notice?.element.remove();
    clearTimeout(notice?.timer);
    this.shown.delete(topic);
  }

  clearNotes(): void {
    for (const [topic, { timer }] of this.shown) if (timer !== undefined) this.clear(topic);
  }

  private show(topic: string, kind: Kind, message: string): void {
    const known = this.shown.get(topic);
    if (kind === 'error' && known?.element.classList.contains(kind)) {
      setText(known.text, message);
      return;
    }
    this.clear(topic);
    const text = h('p', {}, message);
    const dismiss = button('×', () => this.clear(topic), { ariaLabel: 'Dismiss' });
    const element = h(
      'div',
      { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' },
      text,
      dismiss,
    );
    const timer = kind === 'note' ? { timer: window.setTimeout(() => this.clear(topic), NOTE_MS) } : {};
    this.shown.set(topic, { element, text, ...timer });
    byId('notices').append(element);
  }
}
