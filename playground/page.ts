/** The page's elements. Text goes into them as text, and nothing here or elsewhere parses markup. */

export function byId<Tag extends keyof HTMLElementTagNameMap>(id: string, tag: Tag): HTMLElementTagNameMap[Tag] {
  const found = document.querySelector<HTMLElementTagNameMap[Tag]>(`${tag}#${id}`);
  if (!found) throw new Error(`The page has no ${tag} named ${id}.`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag, className: string, ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function say(message: string): void {
  byId('status', 'p').textContent = message;
}

/** A browser may refuse storage, and the page then only forgets. */
export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`thaw.${key}`, value);
  } catch {
    // There is nowhere else to keep it.
  }
}

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`thaw.${key}`);
  } catch {
    return null;
  }
}
