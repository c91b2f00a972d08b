/** Light or dark: as the system has it, until the user chooses. */
import { byId, recall, remember } from './page.ts';

export function offerThemes(): void {
  const button = byId('theme', 'button');
  const system = matchMedia('(prefers-color-scheme: dark)');
  let chosen = recall('theme');
  const isDark = () => (chosen === null ? system.matches : chosen === 'dark');
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
    button.ariaPressed = String(isDark());
  };
  button.addEventListener('click', () => {
    remember('theme', (chosen = isDark() ? 'light' : 'dark'));
    apply();
  });
  system.addEventListener('change', apply);
  apply();
}
