type Child = Node | string | false | undefined;
type Props<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], 'style' | 'innerHTML'>>;

/** An element. Strings become text nodes, never markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  props: Props<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), props);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** An element of `index.html`. */
export const byId = <Found extends HTMLElement>(id: string): Found => document.getElementById(id) as Found;

/** As the Open button does. */
export const pickFiles = (): void => byId('picker').click();

/** Leaves the element alone where nothing changes, which spares a layout and a screen reader's repetition. */
export function setText(element: Node, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export const button = (label: string, onclick: () => void, props: Props<'button'> = {}): HTMLButtonElement =>
  h('button', { type: 'button', onclick, ...props }, label);

const formats = new Map<number, Intl.NumberFormat>();

/** With a comma between thousands, and a true minus sign. */
export function grouped(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const format = formats.get(decimals) ?? new Intl.NumberFormat('en-US', { ...digits, signDisplay: 'negative' });
  formats.set(decimals, format);
  return format.format(value).replace('-', '−');
}
