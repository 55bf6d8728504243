import { mountControls } from './controls.js';
import { mountDrop } from './drop.js';
import { mountHeader } from './header.js';
import { mountMenus } from './menus.js';
import { mountNotifications } from './notifications.js';
import { mountPads } from './pads.js';
import { PageState } from './page-state.js';
import { SoundView } from './sound-view.js';

const state: PageState = new PageState();
for (const mount of [mountHeader, mountMenus, mountPads, mountControls, mountNotifications, mountDrop])
  mount(state);
new SoundView(state);
state.socket.connect();
