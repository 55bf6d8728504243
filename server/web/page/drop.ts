import { byId } from './dom.js';
import { endProgress, notify, showProgress } from './notifications.js';
import type { PageState } from './page-state.js';

/** Recordings dropped on the page or picked from a dialog go to the server, and then into the part in view. */
export function mountDrop(state: PageState): void {
  const picker = byId<HTMLInputElement>('files');
  byId('add').onclick = () => picker.click();
  picker.onchange = () => {
    void addRecordings(state, [...(picker.files ?? [])]);
    picker.value = '';
  };
  addEventListener('dragover', (event) => {
    event.preventDefault();
    document.body.classList.add('dropping');
  });
  addEventListener('dragleave', () => document.body.classList.remove('dropping'));
  addEventListener('drop', (event) => {
    event.preventDefault();
    document.body.classList.remove('dropping');
    void addRecordings(state, [...(event.dataTransfer?.files ?? [])]);
  });
}

const stem = (file: File): string => file.name.replace(/\.[^.]*$/, '').normalize();

/** Several files together become a kit, named after the first. */
async function addRecordings(state: PageState, files: File[]): Promise<void> {
  const address = state.partAddress('sound');
  const kit = files.length > 1 ? `${stem(files[0])}-kit` : undefined;
  for (const file of files) {
    const name = await upload(file, kit);
    if (name === undefined) continue;
    state.set(address, kit ?? name);
    state.show(name);
  }
}

async function upload(file: File, kit?: string): Promise<string | undefined> {
  showProgress(stem(file));
  try {
    const query = kit ? `?kit=${encodeURIComponent(kit)}` : '';
    const response = await fetch(`/sounds/${encodeURIComponent(file.name)}${query}`, {
      method: 'PUT',
      body: file,
    });
    const {
      name,
      error,
      warnings = [],
    } = (await response.json()) as Record<'name' | 'error', string> & {
      warnings?: string[];
    };
    if (error) notify(`${file.name}: ${error}`, true);
    for (const warning of warnings) notify(`${file.name}: ${warning}`);
    return name;
  } catch {
    notify(`${file.name} was not sent: it is a folder, or the connection broke`, true);
  } finally {
    endProgress(stem(file));
  }
}
